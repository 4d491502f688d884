package table

import (
	"cmp"
	"fmt"

	"github.com/nmfkit/nmfkit/datasets/internal/format"
)

// skipped is what lies among the rows and below them.
type skipped struct {
	blanks   int
	comments lines
	footer   lines
}

// lines counts lines that are set aside, and keeps the first few for a note.
type lines struct {
	first []Record
	n     int
}

const maxShownLines = 5

func (l *lines) add(records ...Record) {
	for _, line := range records {
		l.n++
		if l.n <= maxShownLines {
			l.first = append(l.first, line.clone())
		}
	}
}

func (r *reader) noteSkipped(aside skipped) {
	if aside.blanks > 0 {
		r.note("%s skipped", format.Count(aside.blanks, "empty row is", "empty rows are"))
	}
	r.noteLines("as comments", aside.comments)
	r.noteLines("below the table", aside.footer)
}

func (r *reader) noteSetAside(where string, records []Record) {
	var l lines
	l.add(records...)
	r.noteLines(where, l)
}

func (r *reader) noteLines(where string, l lines) {
	if l.n == 0 {
		return
	}
	items := make([]string, len(l.first))
	for i, line := range l.first {
		items[i] = line.String()
	}
	more := ""
	if l.n > len(items) {
		more = fmt.Sprintf(" and %d more", l.n-len(items))
	}
	r.note("set aside %s: %s%s", where, format.ListUpTo(items, maxShownLines), more)
}

func (r *reader) errRagged(line Record) error {
	return fmt.Errorf("%v has %s, and the other rows have %d: correct it or, if the file is cut short, copy it again; "+
		"datasets.Delimiter, datasets.SkipLines and datasets.LastLine say where the table is",
		line, format.Count(len(line.Fields), "field", "fields"), r.used)
}

// eachRow visits the rows, each with width fields. It skips blank lines,
// comments, and text below the table, and lists them in aside unless that is nil.
func (r *reader) eachRow(visit func(Record) bool, aside *skipped) error {
	aside = cmp.Or(aside, &skipped{})
	var err error
	// Since the last row, blanks counts the empty lines, and isSeparated says that any line was skipped.
	blanks, isSeparated, lastRow := 0, false, 0
	failed := r.Each(func(line Record) bool {
		if line.Line < r.firstLine {
			return true
		}
		if r.lastLine > 0 && line.Line > r.lastLine {
			return false
		}
		extent := line.extent()
		// Rows may leave out trailing delimiters, but not so many that a small file fills the memory.
		fits := len(line.Fields) >= max(r.used, r.width/100) && extent <= r.width
		switch {
		case extent == 0:
			blanks, isSeparated = blanks+1, true
			return true
		case aside.footer.n > 0 && fits && r.isRow(line):
			err = fmt.Errorf("%v is not a row, but there are more rows from line %d on: correct it or, if the table ends above it, "+
				"pass datasets.LastLine(%d)", aside.footer.first[0], line.Line, lastRow)
			return false
		case aside.footer.n > 0:
			aside.footer.add(line)
			return true
		case line.isComment() && (!fits || r.numeric[0] || extent == 1),
			fits && blanks > 0 && r.used > 1 && line.filled() == 1 && kindOf(line.first()) == word: // A caption.
			aside.comments.add(line)
			isSeparated = true
			return true
		case (isSeparated || !fits) && lastRow > 0 && r.startsFooter(line, fits, isSeparated):
			aside.footer.add(line)
			return true
		case !fits:
			err = r.errRagged(line)
			return false
		}
		aside.blanks, blanks, isSeparated, lastRow = aside.blanks+blanks, 0, false, line.Line
		for len(line.Fields) < r.width {
			line.Fields = append(line.Fields, "")
		}
		return visit(Record{line.Line, line.Fields[:r.width]})
	})
	return cmp.Or(failed, err)
}

// startsFooter reports whether a line that follows a gap, or has the wrong length, is text below the table.
// One that may be a row, even a row that is cut short, is not.
func (r *reader) startsFooter(line Record, fits, isSeparated bool) bool {
	if kindOf(line.first()) != word { // A sample may have a number for its name.
		return isSeparated && !fits && line.filled() == 1 && r.used > 2
	}
	numbers, words := r.countFields(line)
	switch {
	case fits && r.numeric[0]: // A setting and its value, but not a named row of values.
		return numbers == 0 || numbers == 1 && r.used > 2
	case fits:
		return numbers == 0 && words > 0
	case r.numeric[0]:
		return true
	}
	return isSeparated && (numbers == 0 || r.delimiter == blanks)
}

// isRow reports whether a line has numbers, and no words, where the rows have numbers.
func (r *reader) isRow(line Record) bool {
	numbers, words := r.countFields(line)
	return words == 0 && numbers >= min(2, r.numericColumns())
}

func (r *reader) numericColumns() (n int) {
	for _, isNumeric := range r.numeric {
		if isNumeric {
			n++
		}
	}
	return n
}

package table

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/nmfkit/nmfkit/datasets/internal/format"
)

// layout says where the table is in its file.
type layout struct {
	// width is the number of fields in a row. The first used of them must be
	// there, and the others are trailing delimiters.
	width, used int
	// numeric marks the columns that seem to hold numbers.
	numeric []bool
	// names has one for each column, or is nil if there is no header.
	names []string
	// groups has what a second line of the header says of each column, or is nil.
	groups []string
	// shortHeader says that the header leaves out the column of row names, as R's does.
	shortHeader bool
	// firstLine is where the rows start.
	firstLine int
	// lastLine is where the file's format says that they end, or 0.
	lastLine int
}

// usualWidth returns the length of record that most of the numbers are found in.
func usualWidth(head []Record) (width int) {
	votes := map[int]int{}
	for _, r := range head {
		numbers := 0
		for _, field := range r.Fields {
			if kindOf(field) == number {
				numbers++
			}
		}
		// Of two lengths that tie, the later is more likely that of the rows.
		if numbers > 0 {
			n := len(r.Fields)
			votes[n] += numbers
			if votes[n] >= votes[width] {
				width = n
			}
		}
	}
	return width
}

// findLayout finds where the lines above the table, the header and the rows are.
func (r *reader) findLayout(head []Record) error {
	r.width = usualWidth(head)
	if r.width == 0 {
		return fmt.Errorf("there are no numbers in the table, which starts with %v: it needs at least one row of them; "+
			"if they are there, pass datasets.Delimiter or datasets.SkipLines", head[0])
	}
	above, head := r.cutPreamble(head)
	head = r.cutFooter(head)
	columns := r.classifyColumns(head)
	// The table starts at the first line that is more than half full.
	start := slices.IndexFunc(head, func(line Record) bool {
		line = uncommented(line, r.delimiter)
		filled := line.filled()
		if line.Fields[0] == "" && columns == 2 { // The corner above the row names may be empty.
			filled++
		}
		return len(line.Fields) >= r.used-1 && line.extent() <= r.width && 2*filled > columns
	})
	start = r.skipPreamble(head, max(start, 0))
	isHeader, err := r.isHeader(head[start], head[start+1:])
	if err != nil {
		return err
	}
	var rows int
	if isHeader {
		rows, err = r.takeHeader(head, start)
	} else {
		start, err = r.firstRow(head, start)
		rows = start
	}
	if err != nil {
		return err
	}
	if rows == len(head) {
		return errors.New("the table has a header and no rows: if its only line is data, pass datasets.Header(false)")
	}
	r.firstLine = head[rows].Line
	r.noteSetAside("above the table", slices.Concat(above, head[:start]))
	return nil
}

// classifyColumns sets used and numeric, and returns how many columns are not blank.
func (r *reader) classifyColumns(head []Record) (columns int) {
	balance, filled := make([]int, r.width), make([]bool, r.width)
	last := len(head) - 1
	for last > 0 && (len(head[last].Fields) != r.width || !slices.ContainsFunc(head[last].Fields, isNumber)) {
		last--
	}
	for i, line := range head {
		if len(line.Fields) != r.width {
			continue
		}
		r.used = max(r.used, line.extent())
		for j, field := range line.Fields {
			filled[j] = filled[j] || field != ""
			// Later lines count for more, since the first may be a header. Text below the last number does not count.
			if i <= last {
				balance[j] += (i + 1) * [...]int{number: 1, word: -1}[kindOf(field)]
			}
		}
	}
	r.numeric = make([]bool, r.width)
	for j := range r.width {
		r.numeric[j] = balance[j] >= 0 && filled[j]
		if filled[j] {
			columns++
		}
	}
	return columns
}

// uncommented takes the mark off a header that is written as a comment, as NumPy's is.
func uncommented(line Record, delimiter byte) Record {
	switch first := line.Fields[0]; {
	case first == "#" && delimiter == blanks && line.filled() > 1:
		line.Fields = line.Fields[1:]
	case strings.HasPrefix(first, "# "):
		line.Fields = append([]string{Trim(first[1:])}, line.Fields[1:]...)
	}
	return line
}

// skipPreamble skips lines that happen to be as wide as the table: comments
// that no row follows, and text that a gap separates from the header or the rows.
func (r *reader) skipPreamble(head []Record, start int) int {
	for ; start+1 < len(head); start++ {
		line, next := uncommented(head[start], r.delimiter), head[start+1]
		short, gap, wordsFollow := len(line.Fields) < r.used, next.Line > line.Line+1, r.isWords(next)
		isComment := head[start].isComment() && (short || wordsFollow || next.isComment() && r.isWords(line) || line.extent() > r.width)
		isSeparated := gap && (wordsFollow || short && line.filled() == 1)
		isSuperseded := short && (wordsFollow || len(next.Fields) < r.used && kindOf(next.first()) == word)
		title := kindOf(line.first()) == word && (isSeparated || isSuperseded) && r.Header != format.No
		if !isComment && !title {
			break
		}
	}
	return start
}

// countFields counts the numbers and the words that a line has in the numeric columns.
func (r *reader) countFields(line Record) (numbers, words int) {
	for j, field := range line.Fields[:min(len(line.Fields), r.width)] {
		switch k := kindOf(field); {
		case !r.numeric[j] || slices.Contains(r.Missing, field):
		case k == number:
			numbers++
		case k == word:
			words++
		}
	}
	return numbers, words
}

func (r *reader) isWords(line Record) bool {
	numbers, words := r.countFields(line)
	return words > numbers
}

// firstRow finds the start of a table with no header, whose first rows may be nearly empty.
func (r *reader) firstRow(head []Record, start int) (int, error) {
	for ; start > 0; start-- {
		above := head[start-1]
		numbers, _ := r.countFields(above)
		if above.isComment() {
			break
		}
		if kindOf(above.first()) == word && (numbers == 0 || len(above.Fields) < r.used) {
			if err := r.checkTitle(above, head[start]); err != nil {
				return 0, err
			}
			break
		}
	}
	if r.Header == format.Guess {
		r.note("there is no header: line %d is read as data", head[start].Line)
	}
	return start, nil
}

// checkTitle refuses text above the first row that may be a header of the wrong length.
func (r *reader) checkTitle(title, row Record) error {
	if title.Line+1 < row.Line || r.Header == format.No {
		return nil
	}
	if title.filled() > 1 && len(title.Fields) != r.width {
		return fmt.Errorf("%v has %d fields, and the rows below it have %d: if it is the header, give it a name for each "+
			"or pass datasets.Delimiter; if not, pass datasets.SkipLines(%d)", title, len(title.Fields), r.used, title.Line)
	}
	if _, ok := parse(strings.Join(row.Fields, ","), ','); ok && r.delimiter == ',' && len(title.Fields) == 1 {
		return fmt.Errorf("%v is one name over two fields: if the commas below it are decimal, pass datasets.Decimal(','); "+
			"if it is a title, pass datasets.SkipLines(%d)", title, title.Line)
	}
	return nil
}

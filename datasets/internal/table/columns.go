package table

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/nmfkit/nmfkit/datasets/internal/format"
	"github.com/nmfkit/nmfkit/datasets/internal/frame"
)

// header returns the name of column j, if it has one.
func (r *reader) header(j int) string {
	if r.names == nil {
		return ""
	}
	return r.names[j]
}

// name returns what the options call column j: its name, or else its number from 1.
func (r *reader) name(j int) string { return cmp.Or(r.header(j), strconv.Itoa(j+1)) }

func (r *reader) columnName(j int) string {
	if r.header(j) == "" {
		return "column " + r.name(j)
	}
	return "column " + format.Quote(r.names[j])
}

// readTable reads the rows of a table whose layout is known, and marks each column as numbers or text.
func (r *reader) readTable() (frame.Table, error) {
	if err := r.findMark(); err != nil {
		return frame.Table{}, err
	}
	b, err := r.readBody()
	if err != nil {
		return frame.Table{}, err
	}
	t := frame.Table{
		Rows: b.rows, Cells: b.cells, HasHeader: r.names != nil, ShortHeader: r.shortHeader,
		Columns:     slices.Repeat([]frame.Column{{Kind: frame.Empty}}, r.width),
		Texts:       func(columns []int) ([][]string, error) { return r.readTexts(b, columns) },
		ExplainWord: r.explainWord,
	}
	kept := r.filledColumns(b)
	filled, unfilled := 0, 0
	for n, j := range kept {
		c := &b.columns[j]
		leading := n == 0 || n == 1 && r.names != nil && frame.Counting.MatchString(r.names[kept[0]])
		t.Columns[j] = frame.Column{Name: r.header(j), WordRows: c.wordRows, MissingMarks: c.missingMarks()}
		if r.groups != nil {
			t.Columns[j].Group = r.groups[j]
		}
		if c.isText(b.rows, leading) {
			t.Columns[j].Kind = frame.Words
		} else {
			filled, unfilled = filled+c.filled, unfilled+c.unfilled
		}
	}
	r.noteBelowLimit(filled, unfilled)
	return t, nil
}

// filledColumns leaves out those that have neither a name nor a cell. With no
// header, only the margins of the table count as such.
func (r *reader) filledColumns(b *body) (kept []int) {
	isFilled := func(c column) bool { return c.blanks < b.rows }
	first, last := slices.IndexFunc(b.columns, isFilled), r.width-1
	for last > 0 && !isFilled(b.columns[last]) {
		last--
	}
	var dropped []string
	for j, c := range b.columns {
		if isFilled(c) || r.header(j) != "" || r.names == nil && first < j && j < last {
			kept = append(kept, j)
		} else {
			dropped = append(dropped, r.columnName(j))
		}
	}
	if len(dropped) > 0 {
		r.note("skipped as empty: %s", format.ListUpTo(dropped, 5))
	}
	return kept
}

// isText reports whether the column is a label. One of numbers with a few words in it is not, so that the words are reported.
func (c *column) isText(rows int, leading bool) bool {
	words := len(c.wordRows) - c.limits
	numbers := rows - words - c.missing - c.filled
	switch {
	case words == 0, c.otherMarkNumbers > 0 && !leading, c.otherMarkNumbers == words:
		return false
	case c.lists == words:
		return true
	}
	return 10*(numbers-c.limits) < words && c.limits <= words || leading && numbers < words // Some names look like numbers.
}

// missingMarks lists how the column's missing cells are written.
func (c *column) missingMarks() (spellings []string) {
	for _, spelling := range slices.Sorted(maps.Keys(c.spellings)) {
		spellings = append(spellings, format.Quote(spelling))
	}
	if c.blanks > 0 {
		spellings = append(spellings, "empty")
	}
	return spellings
}

// explainWord finds the field again, and names the option that reads it.
func (r *reader) explainWord(row, j int) error {
	var line int
	var field string
	err := r.eachRow(func(record Record) bool {
		line, field = record.Line, record.Fields[j]
		row--
		return row >= 0
	}, nil)
	if err != nil {
		return err
	}
	where := fmt.Sprintf("line %d, %s: %s", line, r.columnName(j), format.Quote(field))
	if _, ok := parse(field, otherMark(r.mark)); ok {
		return fmt.Errorf("%s is not a number if the decimal mark is %q: write all numbers in one way, "+
			"or pass datasets.Decimal, or datasets.LabelColumns(%q)", where, r.mark, r.name(j))
	}
	if isBelowLimit(field) || isNotDetected(field) {
		return fmt.Errorf("%s is below a limit of detection: pass datasets.BelowLimit(datasets.AsHalfLimit), or with datasets.AsMissing "+
			"or datasets.AsZero, for all such cells; datasets.Missing(%s) for this spelling; or datasets.LabelColumns(%q) if the column is not data",
			where, format.Quote(field), r.name(j))
	}
	return fmt.Errorf("%s is not a number: correct it, or pass datasets.Missing(%s) if it marks a missing cell, datasets.LabelColumns(%q) "+
		"if the column is not data, or datasets.LastLine(%d) if the table ends above it", where, format.Quote(field), r.name(j), line-1)
}

// readTexts returns the fields of the columns, and goes through the rows again for those that were not kept.
func (r *reader) readTexts(b *body, columns []int) ([][]string, error) {
	const bytesPerField = 32
	if err := checkMemory(bytesPerField * float64(b.rows) * float64(len(columns))); err != nil {
		return nil, err
	}
	lacking := slices.DeleteFunc(slices.Clone(columns), func(j int) bool { return b.columns[j].text != nil })
	for _, j := range lacking {
		b.columns[j].text = make([]string, 0, b.rows)
	}
	if len(lacking) > 0 {
		if err := r.eachRow(func(row Record) bool { b.keepText(row, lacking); return true }, nil); err != nil {
			return nil, err
		}
	}
	texts := make([][]string, len(columns))
	for n, j := range columns {
		texts[n] = b.columns[j].text
		for i, field := range texts[n] {
			texts[n][i] = format.CleanName(field)
		}
	}
	return texts, nil
}

package table

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"

	"github.com/nmfkit/nmfkit/internal/errkind"
	"github.com/nmfkit/nmfkit/internal/packed"
)

// body is the rows of a table, with NaN for every field that is not a number.
type body struct {
	rows    int
	cells   []float64
	columns []column
}

// column counts what is not a number in a column.
type column struct {
	// blanks counts the empty cells, and missing all that are missing.
	blanks, missing int
	// spellings holds the ways in which a missing cell is written, but for the empty one.
	spellings map[string]bool
	// wordRows lists the rows that have a word. Of those, limits are like "<0.02", and lists like "12;15".
	wordRows      []int
	limits, lists int
	// otherMarkNumbers counts the words that are numbers with the other decimal mark.
	otherMarkNumbers int
	// filled counts the cells below a limit that datasets.BelowLimit made numbers, and unfilled those that it left missing.
	filled, unfilled int
	// text holds the fields of a column that is likely to be a label, which saves a pass.
	text []string
}

func (r *reader) readBody() (*body, error) {
	b := &body{columns: make([]column, r.width), cells: make([]float64, 0, min(r.Cells, packed.MaxCells))}
	var likelyLabels []int
	for j := range r.used {
		if j == 0 || !r.numeric[j] {
			likelyLabels = append(likelyLabels, j)
		}
	}
	var aside skipped
	var tooLarge error
	codes := r.missingValues()
	err := r.eachRow(func(row Record) bool {
		tooLarge = b.makeRoom(len(likelyLabels))
		if tooLarge != nil {
			return false
		}
		b.keepText(row, likelyLabels)
		for j, field := range row.Fields {
			v, ok := parse(field, r.mark)
			declared := len(r.Missing) > 0 && (ok && slices.Contains(codes, v) || slices.Contains(r.Missing, field))
			if declared || !ok {
				v = r.readOther(b, &b.columns[j], field, declared)
			}
			b.cells = append(b.cells, v)
		}
		b.rows++
		return true
	}, &aside)
	if err = cmp.Or(err, tooLarge); err != nil {
		return nil, err
	}
	if b.rows == 0 {
		return nil, fmt.Errorf("the table has no rows from line %d on, only comments", r.firstLine)
	}
	r.noteSkipped(aside)
	return b, nil
}

// makeRoom checks that one more row fits, and what the labels of all rows will take later on.
func (b *body) makeRoom(labels int) error {
	const rowsPerCheck, bytesPerLabel, bytesPerRowName = 1 << 16, 40, 48
	width := len(b.columns)
	if len(b.cells)+width > packed.MaxCells {
		return errkind.Errorf(errkind.ErrMemory, "the table is over the limit of %d cells: save it as .npy, and use datasets.Map", packed.MaxCells)
	}
	if len(b.cells)+width > cap(b.cells) {
		more := width + len(b.cells)/2
		if err := checkMemory(8 * float64(len(b.cells)+more)); err != nil {
			return err
		}
		b.cells = append(make([]float64, 0, len(b.cells)+more), b.cells...)
	}
	if b.rows%rowsPerCheck != 0 {
		return nil
	}
	return checkMemory(float64(b.rows) * float64(bytesPerLabel*labels+bytesPerRowName))
}

// readOther returns the value of a field that is not a plain number, and counts it in its column.
func (r *reader) readOther(b *body, c *column, field string, declaredMissing bool) float64 {
	switch {
	case field == "":
		c.blanks++
		c.missing++
	case declaredMissing || isMissing(field):
		c.addMissing(field)
	case r.BelowLimit != 0 && (isBelowLimit(field) || isNotDetected(field)):
		v, isNumber := r.fillBelowLimit(field)
		if isNumber {
			c.filled++
			return v
		}
		c.addMissing(field)
		c.unfilled++
	default:
		c.addWord(b.rows, field, r.mark)
	}
	return math.NaN()
}

// missingValues returns the numbers among the spellings of a missing cell: -999 is also -999.0.
func (r *reader) missingValues() (values []float64) {
	for _, spelling := range r.Missing {
		v, ok := parse(spelling, r.mark)
		if !ok {
			v, ok = parse(spelling, otherMark(r.mark))
		}
		if ok {
			values = append(values, v)
		}
	}
	return values
}

func (b *body) keepText(row Record, columns []int) {
	for _, j := range columns {
		b.columns[j].text = append(b.columns[j].text, row.Fields[j])
	}
}

func (c *column) addMissing(spelling string) {
	if c.spellings == nil {
		c.spellings = map[string]bool{}
	}
	c.spellings[spelling] = true
	c.missing++
}

func (c *column) addWord(row int, field string, mark byte) {
	c.wordRows = append(c.wordRows, row)
	if _, ok := parse(field, otherMark(mark)); ok {
		c.otherMarkNumbers++
	} else if isBelowLimit(field) || isNotDetected(field) && c.limits > 0 {
		c.limits++
	} else if field[0]-'0' <= 9 && numberList.MatchString(field) {
		c.lists++
	}
}

// numberList matches several whole numbers in one cell, such as the starts of a gene's exons.
var numberList = regexp.MustCompile(`^\d+([;|]\d+)+$`)

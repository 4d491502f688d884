package viz

import (
	"errors"
	"fmt"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/viz/internal/figure"
	"github.com/nmfkit/nmfkit/viz/internal/lists"
	"github.com/nmfkit/nmfkit/viz/internal/words"
)

// The most of a matrix, and of any other table, that is shown.
const (
	maxMatrixRows, maxMatrixCols = 10, 8
	maxTableRows                 = 100
	maxCellText                  = 300
)

// Table shows rows of your own under a header. Floating-point cells are rounded
// to four digits. Of more than 100 rows, the middle is left out.
func Table(header []string, rows ...[]any) Chart {
	header, rows = slices.Clone(header), lists.Cloned(rows)
	return newChart("Table", func(*request) (*figure.Figure, error) {
		if len(header) == 0 {
			return nil, errors.New("the header is empty: give a name for each column")
		}
		if i := slices.IndexFunc(rows, func(row []any) bool { return len(row) != len(header) }); i >= 0 {
			return nil, fmt.Errorf("row %d has %d cells, and the header %d: give a cell for each column", i, len(rows[i]), len(header))
		}
		f := &figure.Figure{Table: &figure.Table{Header: header}}
		for _, i := range ends(len(rows), maxTableRows) {
			f.Table.Rows = append(f.Table.Rows, cellsOf(i, lists.Indices(len(header)), func(j int) string { return cellText(rows[i][j]) }))
		}
		if len(rows) > maxTableRows {
			f.Subtitle = fmt.Sprintf("%d of %s", maxTableRows, words.Counted(len(rows), "row"))
		}
		return f, nil
	})
}

func cellText(cell any) string {
	switch v := cell.(type) {
	case nil:
		return ""
	case float64:
		return figure.Number(v)
	case float32:
		return figure.Number(float64(v))
	}
	return figure.Shorten(fmt.Sprint(cell), maxCellText)
}

// matrixTable shows the corners of a matrix, with its rows and columns numbered from 0.
func matrixTable(m mat.Matrix) (*figure.Figure, error) {
	rows, cols := m.Dims()
	columns := ends(cols, maxMatrixCols)
	table := &figure.Table{Header: append([]string{""}, cellsOf(0, columns, strconv.Itoa)...)}
	for _, i := range ends(rows, maxMatrixRows) {
		label := cellsOf(i, []int{i}, strconv.Itoa)
		table.Rows = append(table.Rows, append(label, cellsOf(i, columns, func(j int) string { return figure.Number(m.At(i, j)) })...))
	}
	return &figure.Figure{Subtitle: fmt.Sprintf("%d×%d matrix", rows, cols), Table: table}, nil
}

// facts is a table of names and values.
type facts [][]string

// add appends a fact, unless its value is empty.
func (f *facts) add(name, value string) {
	if value != "" {
		*f = append(*f, []string{name, value})
	}
}

func (f *facts) addSteps(steps []string) {
	for i, step := range steps {
		f.add(fmt.Sprint("Step ", i+1), step)
	}
}

func (f *facts) figure(title string) *figure.Figure {
	return &figure.Figure{Title: title, Table: &figure.Table{Rows: *f}}
}

// leftOut stands for the rows or columns that a table skips.
const leftOut = -1

// ends returns the indices of n things, or the first and last few with leftOut between.
func ends(n, limit int) []int {
	if n <= limit {
		return lists.Indices(n)
	}
	kept := append(lists.Indices(limit-limit/3), leftOut)
	for i := n - limit/3; i < n; i++ {
		kept = append(kept, i)
	}
	return kept
}

// cellsOf returns the given columns of row i, either of which may be leftOut.
func cellsOf(i int, columns []int, text func(j int) string) []string {
	cells := make([]string, len(columns))
	for at, j := range columns {
		cells[at] = "…"
		if i != leftOut && j != leftOut {
			cells[at] = text(j)
		}
	}
	return cells
}

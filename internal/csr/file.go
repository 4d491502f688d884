package csr

import (
	"errors"
	"fmt"
	"math"
	"sort"
	"sync"
)

// A File holds the cells of a matrix outside memory. It is used from several goroutines.
type File interface {
	// ReadColumns and ReadValues decode the cells at the places from begin[i] up to end[i] into
	// dst, one range after the other. Where they cannot, columns are 0, values are NaN, and Err says why.
	ReadColumns(dst []int32, begin, end []int)
	ReadValues(dst []float64, begin, end []int)
	Err() error
	Close() error
}

// fileCells is the cells of a File from some place on.
type fileCells struct {
	File
	firstPlace int
	// isView says that the file belongs to a larger matrix.
	isView bool
	// entries says where each row enters each column of tiles but the first. It is made when it is first needed.
	entries     [][]int
	entriesOnce sync.Once
}

// ErrUnsorted is returned by InFile for a row whose columns repeat or are out of order.
var ErrUnsorted = errors.New("the indices of the sparse matrix repeat or are out of order")

// InFile returns a matrix whose cells are read from the file whenever they are needed. It reads
// the columns once, and refuses rows that do not hold them in rising order.
func InFile(rows, cols int, start []int, file File) (*Matrix, error) {
	m := newMatrix(rows, cols, start)
	m.file = &fileCells{File: file}
	var buffer []int32
	for i := range rows {
		columns := resize(&buffer, start[i+1]-start[i])
		file.ReadColumns(columns, start[i:i+1], start[i+1:i+2])
		for p, j := range columns {
			if j < 0 || int(j) >= cols {
				return nil, fmt.Errorf("stored cell %d has an index outside the matrix: save it again", start[i]+p)
			}
		}
		if !isRising(columns) {
			return nil, ErrUnsorted
		}
	}
	return m, file.Err()
}

// IsInFile reports whether the cells are read from a file.
func (m *Matrix) IsInFile() bool { return m.file != nil }

// Err says why the cells of a matrix in a file can no longer be read, if that is so.
func (m *Matrix) Err() error {
	if m.file == nil {
		return nil
	}
	return m.file.Err()
}

// Close releases the file of a matrix that InFile returned. It does nothing to others.
func (m *Matrix) Close() error {
	if m.file == nil || m.file.isView {
		return nil
	}
	return m.file.Close()
}

// places returns ranges of places as the file counts them.
func (f *fileCells) places(begin, end []int, buffer *Buffer) (fileBegin, fileEnd []int, cells int) {
	fileBegin, fileEnd = resize(&buffer.fileBegin, len(begin)), resize(&buffer.fileEnd, len(end))
	for i := range begin {
		fileBegin[i], fileEnd[i] = f.firstPlace+begin[i], f.firstPlace+end[i]
		cells += end[i] - begin[i]
	}
	return fileBegin, fileEnd, cells
}

// readColumns keeps the columns from first up to limit, even if the file has changed: the kernels do not check them.
func (f *fileCells) readColumns(begin, end []int, first, limit int, buffer *Buffer) (columns []int32, intact bool) {
	begin, end, cells := f.places(begin, end, buffer)
	columns, intact = resize(&buffer.columns, cells), true
	f.ReadColumns(columns, begin, end)
	for p, j := range columns {
		if uint(int(j)-first) >= uint(limit-first) {
			columns[p], intact = int32(first), false
		}
	}
	return columns, intact
}

func (f *fileCells) readValues(begin, end []int, buffer *Buffer) []float64 {
	begin, end, cells := f.places(begin, end, buffer)
	values := resize(&buffer.values, cells)
	f.ReadValues(values, begin, end)
	return values
}

// readTile returns the rows from top up to bottom of the tile whose first column is left.
func (m *Matrix) readTile(top, bottom, left int, buffer *Buffer) Tile {
	_, width := m.tileShape()
	t := &buffer.read
	t.FirstRow, t.FirstColumn, t.Cols = top, left, min(width, m.Cols-left)
	begin, end := m.placesFrom(left)[top:bottom], m.placesFrom(left + t.Cols)[top:bottom]
	t.countRows(len(begin), func(i int) (lo, hi int) { return begin[i], end[i] })
	columns, intact := m.file.readColumns(begin, end, left, left+t.Cols, buffer)
	t.Columns.write(columns, 0, left)
	t.Values.Double = m.file.readValues(begin, end, buffer)
	for p := 0; !intact && p < len(columns); p++ {
		t.Values.Double[p] = math.NaN()
	}
	return *t
}

// placesFrom returns the place of each row's first cell from a column on, which begins a tile or is past the last.
func (m *Matrix) placesFrom(column int) []int {
	switch column {
	case 0:
		return m.Start[:m.Rows]
	case m.Cols:
		return m.Start[1:]
	}
	m.file.entriesOnce.Do(m.findEntries)
	return m.file.entries[column/m.side-1]
}

func (m *Matrix) findEntries() {
	entries := make([][]int, m.tilesAcross()-1)
	for n := range entries {
		entries[n] = make([]int, m.Rows)
	}
	var buffer Buffer
	for i := range m.Rows {
		columns, _ := m.file.readColumns(m.Start[i:i+1], m.Start[i+1:i+2], 0, m.Cols, &buffer)
		passed := 0
		for n := range entries {
			passed += countBelow(columns[passed:], (n+1)*m.side)
			entries[n][i] = m.Start[i] + passed
		}
	}
	m.file.entries = entries
}

// at returns the cell in column j of the row at the places from lo up to hi.
func (f *fileCells) at(lo, hi, j int) float64 {
	var column [1]int32
	var value [1]float64
	places := make([]int, 2)
	p, found := sort.Find(hi-lo, func(p int) int {
		places[0], places[1] = f.firstPlace+lo+p, f.firstPlace+lo+p+1
		f.ReadColumns(column[:], places[:1], places[1:])
		return j - int(column[0])
	})
	if found {
		places[0], places[1] = f.firstPlace+lo+p, f.firstPlace+lo+p+1
		f.ReadValues(value[:], places[:1], places[1:])
	}
	return value[0]
}

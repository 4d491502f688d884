// Package pass walks a matrix in blocks of rows, and adds up what each block yields.
//
// The blocks and the order of their sums depend on the matrix alone, so that a
// result has the same bits at any thread count. Memory, a mapped file and a
// cluster all go through this one walk.
package pass

import (
	"sync"

	"github.com/nmfkit/nmfkit/internal/csr"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
)

// A Reader decodes rows r0 to r1 and columns c0 to c1 of a matrix into row-major
// dst. It is called from several goroutines.
type Reader interface {
	ReadBlock(dst []float64, stride, r0, r1, c0, c1 int)
}

// Matrix is dense cells in memory, dense cells behind a Reader, sparse cells, or a product of two factors.
type Matrix struct {
	Rows, Cols int
	// RowShard or ColShard is set when this process holds only some of them.
	RowShard, ColShard *Shard

	dense      kernel.Mat
	reader     Reader
	factors    *factors // If it is not nil, it is the reader too.
	flipped    bool     // The dense cells are stored transposed.
	sparse     *csr.Matrix
	byColumn   bool // The sparse cells are stored transposed. Those of a complement never are.
	complement bool // The matrix is all ones, less the sparse cells.

	transposeOnce sync.Once
	transposed    *Matrix
	copyOnce      sync.Once
	copied        *csr.Matrix // The rows of a matrix that is stored by column.
}

// Dense views cells in memory.
func Dense(m kernel.Mat) *Matrix { return &Matrix{Rows: m.Rows, Cols: m.Cols, dense: m} }

// Streamed views cells that are decoded a block at a time.
func Streamed(rows, cols int, r Reader) *Matrix { return &Matrix{Rows: rows, Cols: cols, reader: r} }

// Mapped views the cells of a file, which a pass reads in place, and all else through
// r. They are never copied whole. A pass that finds some gone yields NaN sums.
func Mapped(m kernel.Mat, r Reader) *Matrix {
	return &Matrix{Rows: m.Rows, Cols: m.Cols, dense: m, reader: r}
}

// inPlace reports whether a pass takes dense cells where they lie. Where processes
// exchange sums within a block, none may be cut short by a fault, so they use the Reader.
func (m *Matrix) inPlace() bool {
	return m.reader == nil || m.dense.Data != nil && m.ColShard == nil
}

// block views some rows of a matrix that is read in place, as they are stored.
func (m *Matrix) block(lo, hi int) kernel.Mat {
	if m.flipped {
		return m.dense.ColRange(lo, hi)
	}
	return m.dense.RowRange(lo, hi)
}

// across views some columns of a block that is laid out as m is.
func (m *Matrix) across(block kernel.Mat, lo, hi int) kernel.Mat {
	if m.flipped {
		return block.RowRange(lo, hi)
	}
	return block.ColRange(lo, hi)
}

// Sparse views compressed rows.
func Sparse(m *csr.Matrix) *Matrix { return &Matrix{Rows: m.Rows, Cols: m.Cols, sparse: m} }

// Complement views the matrix that is 0 where gaps is 1, and 1 elsewhere. It can
// be projected and accumulated at the cost of the gaps alone.
func Complement(gaps *csr.Matrix) *Matrix {
	m := Sparse(gaps)
	m.complement = true
	return m
}

// Gaps views the gaps of a complement as the stored cells of a sparse matrix.
func (m *Matrix) Gaps() *Matrix {
	gaps := Sparse(m.sparse)
	gaps.RowShard, gaps.ColShard = m.RowShard, m.ColShard
	return gaps
}

// IsSparse reports whether the matrix stores only some cells.
func (m *Matrix) IsSparse() bool { return m.sparse != nil }

// IsComplement reports whether the stored cells are gaps in a matrix of ones.
func (m *Matrix) IsComplement() bool { return m.complement }

// IsStreamed reports whether the cells are behind a Reader.
func (m *Matrix) IsStreamed() bool { return m.reader != nil }

// CSR returns the stored cells of a sparse matrix, or nil. For a transposed view it makes a copy, once.
func (m *Matrix) CSR() *csr.Matrix {
	if !m.byColumn {
		return m.sparse
	}
	if rows := m.sparse.ByColumn(); rows != nil {
		return rows
	}
	m.copyOnce.Do(func() { m.copied = m.sparse.Transposed() })
	return m.copied
}

// T returns the transpose. Only gaps, and sparse cells too few to cut into tiles, are copied, and only once.
func (m *Matrix) T() *Matrix {
	m.transposeOnce.Do(func() {
		t := &Matrix{
			Rows: m.Cols, Cols: m.Rows, RowShard: m.ColShard, ColShard: m.RowShard,
			dense: m.dense, reader: m.reader, flipped: !m.flipped && m.sparse == nil, complement: m.complement,
		}
		switch {
		case m.factors != nil:
			t = Factored(t, m.factors.right, m.factors.left)
		case m.sparse == nil:
		case m.complement || m.sparse.TileSide() == 0:
			t.sparse = m.sparse.Transposed()
		default:
			t.sparse, t.byColumn = m.sparse, !m.byColumn
		}
		t.transposeOnce.Do(func() { t.transposed = m })
		m.transposed = t
	})
	return m.transposed
}

// Spread makes a new matrix one process's rows of a larger one.
func (m *Matrix) Spread(rows *Shard) {
	m.RowShard = rows
	if m.transposed != nil {
		m.transposed.ColShard = rows
	}
}

// WholeDims returns the shape of the matrix over all processes.
func (m *Matrix) WholeDims() (rows, cols int) {
	return m.RowShard.whole(m.Rows), m.ColShard.whole(m.Cols)
}

// IsWide reports whether it is the columns that had better be cut into blocks.
func (m *Matrix) IsWide() bool {
	rows, cols := m.WholeDims()
	return cols > rows
}

// Stored returns the number of cells that a pass reads.
func (m *Matrix) Stored() int {
	if m.sparse != nil {
		return m.sparse.Stored()
	}
	return m.Rows * m.Cols
}

// Like returns a dense view of m, whose blocks are laid out as those of the dense
// matrix x. A sparse m is expanded one block at a time.
func (m *Matrix) Like(x *Matrix) *Matrix {
	switch {
	case m.sparse == nil && m.flipped == x.flipped:
		return m
	case x.flipped:
		return m.T().Like(x.T()).T()
	}
	like := Streamed(m.Rows, m.Cols, m)
	like.RowShard, like.ColShard = m.RowShard, m.ColShard
	return like
}

// ReadBlock makes any Matrix a Reader.
func (m *Matrix) ReadBlock(dst []float64, stride, r0, r1, c0, c1 int) {
	out := kernel.Mat{Rows: r1 - r0, Cols: c1 - c0, Stride: stride, Data: dst}
	switch {
	case m.sparse != nil:
		m.expand(out, r0, c0)
	case m.reader == nil && m.flipped:
		kernel.Transpose(out, m.dense.RowRange(c0, c1).ColRange(r0, r1))
	case m.reader == nil:
		out.Copy(m.dense.RowRange(r0, r1).ColRange(c0, c1))
	case m.flipped:
		for i := range out.Rows {
			m.reader.ReadBlock(out.Row(i), 1, c0, c1, r0+i, r0+i+1)
		}
	default:
		m.reader.ReadBlock(dst, stride, r0, r1, c0, c1)
	}
}

func (m *Matrix) expand(out kernel.Mat, r0, c0 int) {
	base, sign := 0.0, 1.0
	if m.complement {
		base, sign = 1, -1
	}
	out.Fill(base)
	var buffer csr.Buffer
	if m.byColumn {
		m.sparse.EachTile(c0, c0+out.Cols, r0, r0+out.Rows, &buffer, func(t csr.Tile) {
			t.EachCell(func(p, j, i int) { out.Set(i-r0, j-c0, t.Values.At(p)) })
		})
		return
	}
	for i := range out.Rows {
		columns, values := m.sparse.Row(r0+i, &buffer)
		for p, v := range values {
			if j := int(columns[p]) - c0; j >= 0 && j < out.Cols {
				out.Set(i, j, base+sign*v)
			}
		}
	}
}

// ReadRow copies row i to dst.
func (m *Matrix) ReadRow(dst []float64, i int) { m.ReadBlock(dst, m.Cols, i, i+1, 0, m.Cols) }

// Each calls fn on every stored cell, row by row.
func (m *Matrix) Each(fn func(i, j int, v float64)) {
	if m.sparse != nil {
		m.EachSparseRow(func(i int, columns []int32, values []float64) {
			for p, v := range values {
				fn(i, int(columns[p]), v)
			}
		})
		return
	}
	row := make([]float64, m.Cols)
	for i := range m.Rows {
		m.ReadRow(row, i)
		for j, v := range row {
			fn(i, j, v)
		}
	}
}

// EachSparseRow calls fn with the stored cells of each row of a sparse matrix, in order. It must not keep or change them.
func (m *Matrix) EachSparseRow(fn func(i int, columns []int32, values []float64)) {
	var buffer csr.Buffer
	var transposer csr.Transposer
	for lo := 0; lo < m.Rows; {
		rows := m.sparse
		if m.byColumn {
			rows = transposer.Columns(m.sparse, lo, min(lo+m.sparse.TileSide(), m.Rows))
		}
		for i := range rows.Rows {
			columns, values := rows.Row(i, &buffer)
			fn(lo+i, columns, values)
		}
		lo += rows.Rows
	}
}

// Map returns the matrix with fn applied to every stored cell, in any order. Dense cells are
// copied if they are in memory, and otherwise changed as they are read.
func (m *Matrix) Map(fn func(i, j int, v float64) float64) (mapped *Matrix) {
	switch {
	case m.byColumn:
		mapped = Sparse(m.sparse.Map(func(j, i int, v float64) float64 { return fn(i, j, v) }))
		mapped.Rows, mapped.Cols, mapped.byColumn = m.Rows, m.Cols, true
	case m.sparse != nil:
		mapped = Sparse(m.sparse.Map(fn))
	case m.reader != nil:
		mapped = Streamed(m.Rows, m.Cols, mapReader{m, fn})
	default:
		cells := kernel.NewMat(m.Rows, m.Cols)
		mapReader{m, fn}.ReadBlock(cells.Data, cells.Stride, 0, m.Rows, 0, m.Cols)
		mapped = Dense(cells)
	}
	mapped.RowShard, mapped.ColShard = m.RowShard, m.ColShard
	return mapped
}

type mapReader struct {
	from *Matrix
	fn   func(i, j int, v float64) float64
}

func (r mapReader) ReadBlock(dst []float64, stride, r0, r1, c0, c1 int) {
	r.from.ReadBlock(dst, stride, r0, r1, c0, c1)
	for i := r0; i < r1; i++ {
		row := dst[(i-r0)*stride:][:c1-c0]
		for j, v := range row {
			row[j] = r.fn(i, c0+j, v)
		}
	}
}

// Floored is Map of max(v, floor) for a streamed matrix, which pays for it in every pass.
func (m *Matrix) Floored(floor float64) *Matrix {
	floored := Streamed(m.Rows, m.Cols, floorReader{m, floor})
	floored.RowShard, floored.ColShard = m.RowShard, m.ColShard
	return floored
}

type floorReader struct {
	from  *Matrix
	floor float64
}

func (r floorReader) ReadBlock(dst []float64, stride, r0, r1, c0, c1 int) {
	r.from.ReadBlock(dst, stride, r0, r1, c0, c1)
	for i := range r1 - r0 {
		row := dst[i*stride:][:c1-c0]
		for j, v := range row {
			row[j] = max(v, r.floor)
		}
	}
}

// PickRows returns a copy of the given rows, stored as m is.
func (m *Matrix) PickRows(rows []int) *Matrix {
	if m.byColumn {
		return Sparse(m.sparse.PickColumns(rows)).T()
	}
	if m.sparse != nil {
		picked := Sparse(m.sparse.PickRows(rows))
		picked.complement = m.complement
		return picked
	}
	return Dense(m.DenseRows(rows))
}

// DenseRows returns a dense copy of the given rows.
func (m *Matrix) DenseRows(rows []int) kernel.Mat {
	cells := kernel.NewMat(len(rows), m.Cols)
	if m.byColumn { // One walk over the stored cells costs less than a search for each row.
		m.sparse.PickColumns(rows).DoStored(func(j, i int, v float64) { cells.Set(i, j, v) })
		return cells
	}
	for to, from := range rows {
		m.ReadRow(cells.Row(to), from)
	}
	return cells
}

// At returns one cell. It is slow.
func (m *Matrix) At(i, j int) float64 {
	if m.flipped || m.byColumn {
		i, j = j, i
	}
	switch {
	case m.complement:
		return 1 - m.sparse.At(i, j)
	case m.sparse != nil:
		return m.sparse.At(i, j)
	case m.reader != nil:
		var cell [1]float64
		m.reader.ReadBlock(cell[:], 1, i, i+1, j, j+1)
		return cell[0]
	}
	return m.dense.At(i, j)
}

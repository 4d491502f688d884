package kernel

import "github.com/nmfkit/nmfkit/internal/csr"

// The sparse kernels take a tile S of a matrix, and factors that have a row for each row, or for each
// column, of that matrix.
//
// Gather and Scatter add their terms one at a time, in the order of the cells. So the result has the
// same bits however a matrix is cut into tiles, and Gather on it the same as Scatter on its transpose.

// Gather adds S·byColumn to out, which has a row for each row.
func Gather(s csr.Tile, out, byColumn Tall) { onTile(active.gather, s, out, byColumn) }

// Scatter adds Sᵀ·byRow to out, which has a row for each column.
func Scatter(s csr.Tile, out, byRow Tall) { onTile(active.scatter, s, byRow, out) }

// Sample sets dst to the entries of byRow·byColumnᵀ at the cells of S. It spoils up to csr.Overrun
// numbers after those, for which dst must have room.
func Sample(dst []float64, s csr.Tile, byRow, byColumn Tall) {
	s.Values = csr.Values{Double: dst[:s.Stored()+csr.Overrun]}
	onTile(active.sample, s, byRow, byColumn)
}

// onTile runs a kernel on the rows of the factors that the tile meets.
func onTile(kernel func(s csr.Tile, byRow, byColumn Tall), s csr.Tile, byRow, byColumn Tall) {
	if s.Stored() > 0 {
		kernel(s, byRow.RowRange(s.FirstRow, s.FirstRow+s.Rows()), byColumn.RowRange(s.FirstColumn, s.FirstColumn+s.Cols))
	}
}

func gatherGo(s csr.Tile, byRow, byColumn Tall) {
	s.EachCell(func(p, i, j int) { byRow.addRow(i-s.FirstRow, s.Values.At(p), &byColumn, j-s.FirstColumn) })
}

func scatterGo(s csr.Tile, byRow, byColumn Tall) {
	s.EachCell(func(p, i, j int) { byColumn.addRow(j-s.FirstColumn, s.Values.At(p), &byRow, i-s.FirstRow) })
}

func sampleGo(s csr.Tile, byRow, byColumn Tall) {
	s.EachCell(func(p, i, j int) { s.Values.Double[p] = byRow.dotRows(i-s.FirstRow, &byColumn, j-s.FirstColumn) })
}

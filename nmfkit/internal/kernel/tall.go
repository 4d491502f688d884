package kernel

// Tall is a factor as the sparse kernels take it, with a row of k numbers for each row or each
// column of the sparse matrix. Their time goes with the cache lines that they touch. So the body
// of a row is whole lines, and up to half a line more is kept apart, where rows share their lines.
// Both parts are padded with zeros.
type Tall struct{ body, tail Mat } //nolint:recvcheck // The methods that run for every cell take pointers, which spares a copy.

// tallStrides returns the padded widths of the body and the tail.
func tallStrides(k int) (body, tail int) {
	switch rest := k % line; {
	case rest > line/2:
		return k - rest + line, 0
	case rest == 3:
		return k - rest, 4
	default:
		return k - rest, rest
	}
}

// TallSize returns how many numbers the memory of a Tall has.
func TallSize(rows, k int) int {
	body, tail := tallStrides(k)
	return rows * (body + tail)
}

// TallIn views memory of TallSize, which had best start on a cache line.
func TallIn(data []float64, rows, k int) Tall {
	body, tail := tallStrides(k)
	inBody := min(k, body)
	return Tall{Mat{rows, inBody, body, data[:rows*body]}, Mat{rows, k - inBody, tail, data[rows*body:][:rows*tail]}}
}

// NewTall returns a factor of zeros.
func NewTall(rows, k int) Tall { return TallIn(NewMat(1, TallSize(rows, k)).Data, rows, k) }

// Rows returns the number of rows.
func (t Tall) Rows() int { return t.body.Rows }

// RowRange views the rows from lo up to hi.
func (t Tall) RowRange(lo, hi int) Tall {
	return Tall{t.body.RowRange(lo, hi), t.tail.RowRange(lo, hi)}
}

// Clear sets every entry to zero.
func (t Tall) Clear() {
	clear(t.body.Data[:t.body.Rows*t.body.Stride])
	clear(t.tail.Data[:t.tail.Rows*t.tail.Stride])
}

// Load sets t to the transpose of a factor with a row for each component.
func (t Tall) Load(factor Mat) {
	Transpose(t.body, factor.RowRange(0, t.body.Cols))
	for c := range t.tail.Cols {
		for i, v := range factor.Row(t.body.Cols + c) {
			t.tail.Data[i*t.tail.Stride+c] = v
		}
	}
}

// Store is the inverse of Load.
func (t Tall) Store(factor Mat) {
	Transpose(factor.RowRange(0, t.body.Cols), t.body)
	for c := range t.tail.Cols {
		row := factor.Row(t.body.Cols + c)
		for i := range row {
			row[i] = t.tail.Data[i*t.tail.Stride+c]
		}
	}
}

// addRow adds scale times row j of other to row i.
func (t *Tall) addRow(i int, scale float64, other *Tall, j int) {
	axpy(t.body.Row(i), scale, other.body.Row(j))
	axpy(t.tail.Row(i), scale, other.tail.Row(j))
}

// dotRows returns the inner product of row i with row j of other.
func (t *Tall) dotRows(i int, other *Tall, j int) float64 {
	return dot(t.body.Row(i), other.body.Row(j)) + dot(t.tail.Row(i), other.tail.Row(j))
}

package kernel

// Mul sets C = A·B.
func Mul(c, a, b Mat) { Product(c, a, b, false, Mat{}) }

// MulT sets C = A·Bᵀ.
func MulT(c, a, b Mat) { ProductT(c, a, b, false, Mat{}) }

// AddMul adds A·B to C.
func AddMul(c, a, b Mat) { Product(c, a, b, true, Mat{}) }

// Product sets C to A·B, or adds that to it, while it prefetches ahead.
func Product(c, a, b Mat, add bool, ahead Mat) {
	if !degenerate(c, a, add) {
		active.mul(c, a, b, add, ahead)
	}
}

// ProductT sets C to A·Bᵀ, or adds that to it, while it prefetches ahead.
func ProductT(c, a, b Mat, add bool, ahead Mat) {
	if !degenerate(c, a, add) {
		active.mulT(c, a, b, add, ahead)
	}
}

// degenerate settles a product with nothing to multiply.
func degenerate(c, a Mat, add bool) bool {
	if a.Cols == 0 && !add {
		c.Fill(0)
	}
	return a.Cols == 0 || c.Rows == 0 || c.Cols == 0
}

// Gram sets G = A·Bᵀ, or adds that to it, where the result is known to be
// symmetric. It computes little more than half.
func Gram(g, a, b Mat, add bool) {
	const bandRows = 12 // A whole number of tiles on every path.
	for lo := 0; lo < g.Rows; lo += bandRows {
		hi := min(lo+bandRows, g.Rows)
		ProductT(g.RowRange(lo, hi).ColRange(0, hi), a.RowRange(lo, hi), b.RowRange(0, hi), add, Mat{})
	}
	for i := range g.Rows {
		for j, v := range g.Row(i)[:i] {
			g.Set(j, i, v)
		}
	}
}

// Transpose sets dst = srcᵀ.
func Transpose(dst, src Mat) { active.transpose(dst, src) }

func mulGo(c, a, b Mat, add bool, _ Mat) {
	if !add {
		c.Fill(0)
	}
	whole := a.Cols &^ 3
	for p := 0; p < whole; p += 4 {
		for i := range c.Rows {
			out, w := c.Row(i), a.Row(i)[p:p+4]
			w0, w1, w2, w3 := w[0], w[1], w[2], w[3]
			b0, b1, b2, b3 := b.Row(p)[:len(out)], b.Row(p + 1)[:len(out)], b.Row(p + 2)[:len(out)], b.Row(p + 3)[:len(out)]
			for j, v := range out {
				out[j] = v + w0*b0[j] + w1*b1[j] + w2*b2[j] + w3*b3[j]
			}
		}
	}
	for p := whole; p < a.Cols; p++ {
		for i := range c.Rows {
			axpy(c.Row(i), a.At(i, p), b.Row(p))
		}
	}
}

func mulTGo(c, a, b Mat, add bool, _ Mat) {
	if !add {
		c.Fill(0)
	}
	whole := c.Cols &^ 3
	for j := 0; j < whole; j += 4 {
		for i := range c.Rows {
			w := a.Row(i)
			b0, b1, b2, b3 := b.Row(j)[:len(w)], b.Row(j + 1)[:len(w)], b.Row(j + 2)[:len(w)], b.Row(j + 3)[:len(w)]
			var s0, s1, s2, s3 float64
			for p, v := range w {
				s0, s1, s2, s3 = s0+v*b0[p], s1+v*b1[p], s2+v*b2[p], s3+v*b3[p]
			}
			out := c.Row(i)[j : j+4]
			out[0], out[1], out[2], out[3] = out[0]+s0, out[1]+s1, out[2]+s2, out[3]+s3
		}
	}
	for j := whole; j < c.Cols; j++ {
		for i := range c.Rows {
			c.Row(i)[j] += dot(a.Row(i), b.Row(j))
		}
	}
}

func transposeGo(dst, src Mat) {
	for i := range src.Rows {
		for j, v := range src.Row(i) {
			dst.Set(j, i, v)
		}
	}
}

func axpy(y []float64, a float64, x []float64) {
	for j, v := range x[:len(y)] {
		y[j] += a * v
	}
}

func dot(a, b []float64) (sum float64) {
	for j, v := range b[:len(a)] {
		sum += a[j] * v
	}
	return sum
}

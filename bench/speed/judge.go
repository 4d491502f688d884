package main

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// judge measures either side's factors, with none of either side's code: the
// relative error ‖X−WH‖/‖X‖, or under KL the divergence D(X‖WH).
//
// Each is a sum over the non-zeros of X plus a term in W and H alone, so sparse
// data stays sparse. What that loses to cancellation is far below 0.1% at the
// errors of these cases.
func (p problem) judge(w, h *mat.Dense) float64 {
	ht := mat.DenseCopyOf(h.T())
	var loss, squares float64
	p.doNonZero(func(i, j int, x float64) {
		y := floats.Dot(w.RawRowView(i), ht.RawRowView(j))
		if p.kl {
			loss += x*math.Log(x/y) - x
		} else {
			loss += x*x - 2*x*y
			squares += x * x
		}
	})
	if p.kl {
		for k := range p.rank {
			loss += mat.Sum(w.ColView(k)) * mat.Sum(h.RowView(k))
		}
		return loss
	}
	var wtw, hht mat.Dense
	wtw.Mul(w.T(), w)
	hht.Mul(h, ht)
	wtw.MulElem(&wtw, &hht)
	return math.Sqrt((loss + mat.Sum(&wtw)) / squares)
}

// doNonZero visits the non-zeros, row by row.
func (p problem) doNonZero(visit func(i, j int, x float64)) {
	dense, ok := p.x.(*mat.Dense)
	if !ok {
		p.x.(mat.NonZeroDoer).DoNonZero(visit)
		return
	}
	for i := range dense.RawMatrix().Rows {
		for j, x := range dense.RawRowView(i) {
			if x != 0 {
				visit(i, j, x)
			}
		}
	}
}

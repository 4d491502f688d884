package kernel

import "math"

// Sparse is a tile of a sparse matrix: some columns of some rows. Row i has its columns at the
// places from Begin[i] up to End[i] of Index, and as many values from ValueBegin[i] on.
type Sparse struct {
	Begin, End, ValueBegin []int
	Index                  []int32
	// The values are in Single if Double is nil.
	Single []float32
	Double []float64
	// FirstColumn is the column that goes with row 0 of a factor.
	FirstColumn int
}

// A Ratios replaces each value x of a tile with x/max(model, Floor) as it is read. The model is the
// inner product of the cell's row of ByRow with its row of ByColumn.
type Ratios struct {
	ByRow, ByColumn Tall
	Floor           float64
	// With Measure set, Σ x·log(ratio) is added to Logs and Σ x·model to Cross. No x may be negative.
	Measure     bool
	Logs, Cross float64
}

// Gather and Scatter add their terms one at a time, in the order of the cells. So the result has the
// same bits however a matrix is cut into tiles, and Gather on it the same as Scatter on its transpose.

// Gather adds S·byColumn to out, which has a row for each row of S.
func Gather(s Sparse, out, byColumn Tall) { active.gather(s, out, byColumn) }

// Scatter adds Sᵀ·byRow to out, which has a row for each column of S.
func Scatter(s Sparse, out, byRow Tall) { active.scatter(s, byRow, out) }

// GatherRatios is Gather of r.ByColumn, with the ratios in place of the values.
func GatherRatios(s Sparse, out Tall, r *Ratios) { active.gatherRatios(s, out, r) }

// ScatterRatios is Scatter of r.ByRow, with the ratios in place of the values.
func ScatterRatios(s Sparse, out Tall, r *Ratios) { active.scatterRatios(s, out, r) }

// Sample sets s.Double to the entries of byRow·byColumnᵀ at the cells of S.
func Sample(s Sparse, byRow, byColumn Tall) { active.sample(s, byRow, byColumn) }

// eachCell passes each cell's row, the row of a factor that goes with its column, and its value.
func (s Sparse) eachCell(visit func(i, j int, v float64)) {
	for i, begin := range s.Begin {
		for p, column := range s.Index[begin:s.End[i]] {
			j := int(column) - s.FirstColumn
			visit(i, j, s.value(s.ValueBegin[i]+p))
		}
	}
}

func (s Sparse) value(place int) float64 {
	if s.Double != nil {
		return s.Double[place]
	}
	return float64(s.Single[place])
}

func (r *Ratios) of(i, j int, x float64) float64 {
	model := r.ByRow.dotRows(i, &r.ByColumn, j)
	ratio := x / max(model, r.Floor)
	if r.Measure && ratio > 0 {
		r.Logs += x * math.Log(ratio)
		r.Cross += x * model
	}
	return ratio
}

func gatherGo(s Sparse, byRow, byColumn Tall) {
	s.eachCell(func(i, j int, x float64) { byRow.addRow(i, x, &byColumn, j) })
}

func scatterGo(s Sparse, byRow, byColumn Tall) {
	s.eachCell(func(i, j int, x float64) { byColumn.addRow(j, x, &byRow, i) })
}

func gatherRatiosGo(s Sparse, out Tall, r *Ratios) {
	s.eachCell(func(i, j int, x float64) { out.addRow(i, r.of(i, j, x), &r.ByColumn, j) })
}

func scatterRatiosGo(s Sparse, out Tall, r *Ratios) {
	s.eachCell(func(i, j int, x float64) { out.addRow(j, r.of(i, j, x), &r.ByRow, i) })
}

func sampleGo(s Sparse, byRow, byColumn Tall) {
	for i, begin := range s.Begin {
		for p, column := range s.Index[begin:s.End[i]] {
			s.Double[s.ValueBegin[i]+p] = byRow.dotRows(i, &byColumn, int(column)-s.FirstColumn)
		}
	}
}

package viz

import (
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/nmfkit"
	"github.com/nmfkit/nmfkit/viz/internal/figure"
	"github.com/nmfkit/nmfkit/viz/internal/lists"
)

// maxRead is the most cells of dense data that a chart reads.
const maxRead = 8_000_000

// dataChart returns a chart of a matrix that has cells.
func dataChart(name string, m mat.Matrix, draw func(d *nmfkit.Data, samples, features side, r *request) (*figure.Figure, error)) Chart {
	return newChart(name, func(r *request) (*figure.Figure, error) {
		d := nmfkit.NewData(m)
		rows, cols := d.Dims()
		if rows < 1 || cols < 1 {
			return nil, unprefixed{d.Err()}
		}
		samples, features := sidesOf(d.Info(), rows, cols)
		return draw(d, samples, features, r)
	})
}

// binnedCells averages data over a grid that a picture can hold. Sparse data is
// read by its non-zeros, and of very large dense data only some rows are read.
func binnedCells(d *nmfkit.Data) *figure.Raster {
	rows, cols := d.Dims()
	var bins *figure.Bins
	if d.IsSparse() {
		bins = figure.NewBins(rows, cols, maxBins/4, maxBins/4) // Finer bins would be mostly empty.
		d.DoNonZero(bins.Add)
	} else {
		read := rowsToRead(rows, cols)
		bins = figure.NewBins(len(read), cols, maxBins, maxBins)
		for at, i := range read {
			for j := range cols {
				bins.Add(at, j, d.At(i, j))
			}
		}
	}
	return figure.NewRaster(bins.Rows, bins.Cols, bins.Means())
}

func rowsToRead(rows, cols int) []int { return lists.Spaced(rows, max(maxRead/cols, 50)) }

// randomRows returns the same few of n rows every time, one from each stretch of
// them. Evenly spaced ones could fall in step with the data.
func randomRows(n, limit int) []int {
	random := rand.New(rand.NewPCG(1, 1))
	rows := lists.Spaced(n, limit)
	for at := range rows {
		rows[at] += random.IntN(n / len(rows))
	}
	return rows
}

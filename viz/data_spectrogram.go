package viz

import (
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/nmfkit"
	"github.com/nmfkit/nmfkit/viz/internal/figure"
	"github.com/nmfkit/nmfkit/viz/internal/words"
)

// Spectrogram draws data whose rows are moments and whose columns are
// frequencies, in decibels below its largest cell. Cells count as magnitudes,
// unless the data's Quantity is "power".
func Spectrogram(m mat.Matrix) Chart {
	return dataChart("Spectrogram", m, func(d *nmfkit.Data, frames, frequencies side, _ *request) (*figure.Figure, error) {
		r := binnedCells(nmfkit.NewData(d.T()))
		toDecibels(r, r.Range.Max, d.Info().Quantity)
		p := heatPanel(r, frequencies, frames)
		p.Y.Reverse, p.Y.Categories = false, nil
		f := &figure.Figure{Title: words.Title("Spectrogram", d.Info().Name), Panel: p, ColorBar: true}
		rows := r.Rows
		if cropSilence(r) {
			f.Subtitle = fmt.Sprintf("Left out: from %s up, all is under %g dB.", frequencies.name(r.Rows*frequencies.size/rows), r.Range.Min)
		}
		return f, nil
	})
}

// cropSilence drops the last rows if they, and so a quarter or more of the picture, lie at the floor.
func cropSilence(r *figure.Raster) bool {
	last := len(r.Values) - 1
	for last > 0 && !(r.Values[last] > r.Range.Min) {
		last--
	}
	rows := max(last/r.Cols+1, 8)
	if rows > r.Rows*3/4 {
		return false
	}
	r.Y.Max = r.Y.Min + (r.Y.Max-r.Y.Min)*float64(rows)/float64(r.Rows)
	r.Rows, r.Values = rows, r.Values[:rows*r.Cols]
	return true
}

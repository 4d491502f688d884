package viz

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/nmfkit"
	"github.com/nmfkit/nmfkit/viz/internal/figure"
	"github.com/nmfkit/nmfkit/viz/internal/lists"
	"github.com/nmfkit/nmfkit/viz/internal/words"
)

// Reconstruction draws the data, W·H and their difference side by side: for a
// few samples if they are images, and otherwise as heat maps. Of large data it
// shows evenly spaced rows and columns, and of sparse data the heaviest.
func Reconstruction(m *nmfkit.Model) Chart {
	return modelChart("Reconstruction", m, func(p *parts, _ *request) (*figure.Figure, error) {
		d, err := p.data()
		if err != nil {
			return nil, err
		}
		f := &figure.Figure{Title: words.Title("Data, reconstruction and residual", p.info.Name)}
		if p.features.Image != nil {
			p.reconstructImages(f, d)
		} else {
			p.reconstructCells(f, d)
		}
		return f, nil
	})
}

var reconstructionTitles = [3]string{"data", "W·H", "residual"}

// compare returns the given cells of the data, of W·H and of the residual, row by row.
func (p *parts) compare(d *nmfkit.Data, rows, cols []int) (cells [3][]float64) {
	for _, i := range rows {
		for _, j := range cols {
			x, fitted := d.At(i, j), mat.Dot(p.w.RowView(i), p.h.ColView(j))
			cells = [3][]float64{append(cells[0], x), append(cells[1], fitted), append(cells[2], x-fitted)}
		}
	}
	return cells
}

func (p *parts) reconstructImages(f *figure.Figure, d *nmfkit.Data) {
	rows := randomRows(p.samples.size, 8)
	f.Columns, f.Children = len(rows), make([]*figure.Figure, 3*len(rows))
	f.Subtitle = "Residuals are on the data's scale: red where the data is larger, blue where W·H is."
	for at, i := range rows {
		cells := p.compare(d, []int{i}, lists.Indices(p.features.size))
		scale := figure.Spread(figure.Extent(cells[0], []float64{0}))
		for kind, values := range cells {
			tile := p.features.picture(values, greysFor(p.info))
			tile.Raster.Range, tile.Height = scale, 150
			if kind == 2 {
				diverge(tile.Raster)
			}
			f.Children[kind*len(rows)+at] = &figure.Figure{Title: " ", Panel: tile}
			f.Children[kind*len(rows)].Title = reconstructionTitles[kind]
		}
	}
}

func (p *parts) reconstructCells(f *figure.Figure, d *nmfkit.Data) {
	const maxSide = 130
	rows, cols := lists.Spaced(p.samples.size, maxSide), lists.Spaced(p.features.size, maxSide)
	down, across := p.samples, p.features
	if d.IsSparse() && (len(rows) < down.size || len(cols) < across.size) {
		rows, cols = heaviest(d, maxSide/2)
		down, across = newSide(nmfkit.Dimension{}, len(rows), down.Noun+", by weight"), newSide(nmfkit.Dimension{}, len(cols), across.Noun+", by weight")
	}
	if len(rows) < p.samples.size || len(cols) < p.features.size {
		f.Subtitle = fmt.Sprintf("%d of %s, and %d of %s.", len(rows), words.Counted(p.samples.size, p.samples.Noun), len(cols), words.Counted(p.features.size, p.features.Noun))
	}
	const maxNamedAcross = 15 // Three panels share the width.
	down.Names = nil
	if across.size > maxNamedAcross {
		across.Names = nil
	}
	cells := p.compare(d, rows, cols)
	scale := figure.Spread(figure.Extent(cells[0], cells[1]))
	f.Columns = 3
	for kind, values := range cells {
		r := figure.NewRaster(len(rows), len(cols), values)
		switch {
		case p.info.Sound != nil:
			toDecibels(r, scale.Max, p.info.Quantity)
		case kind == 2:
			diverge(r)
		default:
			r.Range = scale
		}
		panel := heatPanel(r, down, across)
		panel.Y.Hidden = kind > 0
		f.Children = append(f.Children, &figure.Figure{Title: reconstructionTitles[kind], Panel: panel, ColorBar: kind > 0})
	}
}

// heaviest returns the n rows and the n columns with the largest sums.
func heaviest(d *nmfkit.Data, n int) (rows, cols []int) {
	height, width := d.Dims()
	rowSums, colSums := make([]float64, height), make([]float64, width)
	d.DoNonZero(func(i, j int, v float64) {
		if figure.Finite(v) {
			rowSums[i], colSums[j] = rowSums[i]+v, colSums[j]+v
		}
	})
	return slices.Clip(lists.Largest(rowSums, n)), slices.Clip(lists.Largest(colSums, n))
}

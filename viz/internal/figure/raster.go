package figure

import (
	"image"
	"image/color"
	"math"
)

// Scale is a way of turning a cell's value into a colour.
type Scale int

// The scales. Under Classes a value indexes Raster.Classes; under RGB it is 0xRRGGBB.
const (
	Viridis Scale = iota
	Greys
	Darkness
	Blues
	Diverging
	Classes
	RGB
)

var ramps = map[Scale][]uint32{
	Viridis:   {0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c, 0x28ae80, 0x5ec962, 0xaddc30, 0xfde725},
	Greys:     {0x000000, 0xffffff},
	Darkness:  {0xffffff, 0x000000},
	Blues:     {0xf7fbff, 0xc6dbef, 0x6baed6, 0x2171b5, 0x08306b},
	Diverging: {0x2166ac, 0x67a9cf, 0xd1e5f0, 0xf7f7f7, 0xfddbc7, 0xef8a62, 0xb2182b},
}

// Levels is the number of steps in a continuous scale: few enough to keep
// pictures small, and odd so that a diverging scale has a middle.
const Levels = 63

// Raster is a grid of coloured cells.
type Raster struct {
	Rows, Cols int
	// Values holds the cells row by row.
	Values []float64
	// X and Y are the outer edges. The first cell lies at their Min.
	X, Y  Range
	Scale Scale
	// Range holds the values at the two ends of the scale.
	Range Range
	// Quantity is what a cell measures.
	Quantity string
	Classes  []Class
}

// Class is one value of a raster of classes.
type Class struct {
	Name  string
	Color color.NRGBA
}

// NewRaster returns cells centred on whole numbers, with a scale that spans their values.
func NewRaster(rows, cols int, values []float64) *Raster {
	return &Raster{
		Rows: rows, Cols: cols, Values: values, Range: Spread(Extent(values)),
		X: Range{-0.5, float64(cols) - 0.5}, Y: Range{-0.5, float64(rows) - 0.5},
	}
}

// Spread returns r, or a range with some width if r has none.
func Spread(r Range) Range {
	switch {
	case r.Min > r.Max || r.Min == 0 && r.Max == 0:
		return Range{0, 1}
	case r.Min == r.Max:
		return Range{min(0, r.Min), max(0, r.Max)}
	}
	return r
}

// Continuous reports whether the cells hold amounts, which can be averaged.
func (r *Raster) Continuous() bool { return r.Scale < Classes }

// Color returns the colour of a cell that holds v.
func (r *Raster) Color(v float64) color.NRGBA {
	switch {
	case !Finite(v):
		return Missing
	case r.Scale == RGB:
		return rgb(uint32(v))
	case r.Scale == Classes:
		return r.Classes[int(v)].Color
	}
	return r.levelColor(r.level(v))
}

func (r *Raster) level(v float64) int {
	t := (v - r.Range.Min) / (r.Range.Max - r.Range.Min)
	return int(math.Round(min(max(t, 0), 1) * (Levels - 1)))
}

func (r *Raster) levelColor(level int) color.NRGBA {
	ramp := ramps[r.Scale]
	at := float64(level*(len(ramp)-1)) / (Levels - 1)
	i := min(int(at), len(ramp)-2)
	return Mix(rgb(ramp[i]), rgb(ramp[i+1]), at-float64(i))
}

// Image returns one pixel for each cell. For a continuous scale it is
// paletted: an index is a level, and the one after the last is a missing cell.
func (r *Raster) Image() image.Image {
	bounds := image.Rect(0, 0, r.Cols, r.Rows)
	if !r.Continuous() {
		img := image.NewNRGBA(bounds)
		for i, v := range r.Values {
			img.SetNRGBA(i%r.Cols, i/r.Cols, r.Color(v))
		}
		return img
	}
	var palette color.Palette
	for level := range Levels {
		palette = append(palette, r.levelColor(level))
	}
	img := image.NewPaletted(bounds, append(palette, Missing))
	for i, v := range r.Values {
		img.Pix[i] = Levels
		if Finite(v) {
			img.Pix[i] = uint8(r.level(v))
		}
	}
	return img
}

// Binned returns r with at most rows×cols cells. Amounts are averaged; classes
// and colours are sampled.
func (r *Raster) Binned(rows, cols int) *Raster {
	if rows >= r.Rows && cols >= r.Cols {
		return r
	}
	out := *r
	out.Rows, out.Cols = min(rows, r.Rows), min(cols, r.Cols)
	bins := NewBins(r.Rows, r.Cols, out.Rows, out.Cols)
	out.Values = make([]float64, out.Rows*out.Cols)
	for at, v := range r.Values {
		i, j := at/r.Cols, at%r.Cols
		if r.Continuous() {
			bins.Add(i, j, v)
		} else {
			out.Values[bins.index(i, j)] = v
		}
	}
	if r.Continuous() {
		out.Values = bins.Means()
	}
	return &out
}

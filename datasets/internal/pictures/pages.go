package pictures

import (
	"errors"
	"fmt"
	"image/color"
	"math"
	"slices"

	"github.com/nmfkit/nmfkit/datasets/internal/format"
	"github.com/nmfkit/nmfkit/datasets/internal/tiff"
	"github.com/nmfkit/nmfkit/internal/packed"
)

// pagesIn lists the pages of a TIFF file.
func pagesIn(file *format.File) ([]picture, error) {
	pages, _, err := tiff.Pages(file.Reader())
	if err != nil {
		return nil, err
	}
	pictures := make([]picture, len(pages))
	for i, stored := range pages {
		if err := stored.Check(); err != nil {
			return nil, err
		}
		p := page{stored}
		pictures[i] = picture{width: p.Width, height: p.Height, rows: p.Bands, turned: !p.Orientation.IsUpright(), draw: p.drawBands}
		if p.isPhotograph() {
			pictures[i].rows, pictures[i].draw = 1, p.drawPhotograph
		}
		if len(pages) > 1 {
			pictures[i].page = fmt.Sprint(" page ", i+1)
		}
	}
	return pictures, nil
}

type page struct{ tiff.Page }

// white returns the greatest sample, or 0 for a type that has no white, such as a float.
func (p page) white() float64 {
	if p.Kind != packed.Uint || p.Bits > 16 {
		return 0
	}
	return float64(int(1)<<p.Bits - 1)
}

// isPhotograph reports whether the bands together give one colour.
func (p page) isPhotograph() bool {
	channels := p.Bands
	if hasAlpha, _ := p.Alpha(); hasAlpha {
		channels--
	}
	wanted := map[tiff.Photometric]int{tiff.WhiteIsZero: 1, tiff.BlackIsZero: 1, tiff.Palette: 1, tiff.RGB: 3}[p.Photometric]
	return p.white() > 0 && channels == wanted
}

func (p page) samples(c *canvas) ([]float64, error) {
	if n := p.Width * p.Height * p.Bands; len(c.scratch) < n {
		var err error
		c.scratch, err = packed.Allocate(n)
		if err != nil {
			return nil, err
		}
	}
	return c.scratch[:p.Width*p.Height*p.Bands], p.Read(c.scratch, p.Bands)
}

// drawBands makes a row of each band.
func (p page) drawBands(c *canvas) error {
	samples, err := p.samples(c)
	if err != nil {
		return err
	}
	white := p.white()
	if white == 0 {
		white = 1
		c.rowsAsStored += p.Bands
	}
	for i, v := range samples {
		c.current[i%p.Bands*c.pixels+i/p.Bands] = v / white
	}
	return nil
}

func (p page) drawPhotograph(c *canvas) error {
	samples, err := p.samples(c)
	if err != nil {
		return err
	}
	palette, white := p.ColorMap(), p.white()
	if p.Photometric == tiff.Palette && len(palette) != 3<<p.Bits {
		return unreadable(errors.New("its colour map is missing or cut short"))
	}
	hasAlpha, premultiplied := p.Alpha()
	level := func(sample float64) uint16 { return uint16(math.Round(sample / white * math.MaxUint16)) }
	for i := range c.pixels {
		pixel := samples[i*p.Bands:][:p.Bands]
		if slices.ContainsFunc(pixel, math.IsNaN) {
			c.current[i] = math.NaN()
			continue
		}
		grey := level(pixel[0])
		shown := color.NRGBA64{R: grey, G: grey, B: grey, A: math.MaxUint16}
		switch p.Photometric {
		case tiff.WhiteIsZero:
			shown.R, shown.G, shown.B = ^grey, ^grey, ^grey
		case tiff.RGB:
			shown.G, shown.B = level(pixel[1]), level(pixel[2])
		case tiff.Palette:
			entry, entries := int(pixel[0]), len(palette)/3
			shown.R, shown.G, shown.B = uint16(palette[entry]), uint16(palette[entries+entry]), uint16(palette[2*entries+entry])
		}
		if hasAlpha {
			shown.A = level(pixel[p.Bands-1])
		}
		if premultiplied {
			c.set(i, color.RGBA64(shown))
		} else {
			c.set(i, shown)
		}
	}
	return nil
}

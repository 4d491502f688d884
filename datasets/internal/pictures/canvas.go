package pictures

import (
	"errors"
	"fmt"
	"image/color"
	"math"

	"github.com/nmfkit/nmfkit/datasets/internal/format"
	"github.com/nmfkit/nmfkit/internal/errkind"
	"github.com/nmfkit/nmfkit/internal/memory"
	"github.com/nmfkit/nmfkit/internal/packed"
)

// canvas holds the rows of the matrix while pictures are drawn on them.
type canvas struct {
	cells  []float64
	pixels int
	// current is the part of cells that the picture being drawn fills, and rest what follows it.
	current, rest []float64
	// transparency has that of each pixel of the current picture, if any is not opaque.
	transparency []uint16
	// translucent lists such pictures. They are drawn on black until the background is chosen.
	translucent []translucentRow
	scratch     []float64

	rowsAsStored, turned, animated int
	coloured                       bool
}

type translucentRow struct {
	cells        []float64
	transparency []uint16
}

func newCanvas(rows, width, height int) (*canvas, error) {
	if float64(rows)*float64(width)*float64(height) > packed.MaxCells {
		return nil, errkind.Errorf(errkind.ErrMemory, "%d images of %d×%d pixels are over the limit of %d cells: scale them down", rows, width, height, packed.MaxCells)
	}
	const bytesPerCell = 10 // Its brightness, and perhaps its transparency.
	if err := memory.Check(bytesPerCell * float64(rows*width*height)); err != nil {
		return nil, fmt.Errorf("for %d images of %d×%d pixels %w: scale them down", rows, width, height, err)
	}
	cells := make([]float64, rows*width*height)
	return &canvas{cells: cells, rest: cells, pixels: width * height}, nil
}

// add draws a picture on the next rows.
func (c *canvas) add(p picture) error {
	if p.width*p.height != c.pixels || p.rows*c.pixels > len(c.rest) {
		return errors.New("it changed while the folder was being read: open the folder again")
	}
	c.current, c.rest, c.transparency = c.rest[:p.rows*c.pixels], c.rest[p.rows*c.pixels:], nil
	if err := p.draw(c); err != nil {
		return err
	}
	if c.transparency != nil {
		c.translucent = append(c.translucent, translucentRow{c.current, c.transparency})
	}
	if p.turned {
		c.turned++
	}
	if p.animated {
		c.animated++
	}
	return nil
}

// set gives a pixel of the current row the grey of a colour.
func (c *canvas) set(pixel int, shown color.Color) {
	r, g, b, alpha := shown.RGBA()
	c.coloured = c.coloured || r != g || g != b
	grey, _, _, _ := color.Gray16Model.Convert(shown).RGBA()
	c.current[pixel] = float64(grey) / math.MaxUint16
	if alpha == math.MaxUint16 {
		return
	}
	if c.transparency == nil {
		c.transparency = make([]uint16, c.pixels)
	}
	c.transparency[pixel] = uint16(math.MaxUint16 - alpha)
}

// finish fills in the background, and returns notes on what was done.
func (c *canvas) finish() (notes []string) {
	if c.rowsAsStored*c.pixels < len(c.cells) {
		notes = append(notes, "each image is a row, with 0 for black and 1 for white")
	}
	if c.rowsAsStored > 0 {
		notes = append(notes, "images of float, signed or 32-bit samples are rows of the values as stored")
	}
	if c.coloured {
		notes = append(notes, "colours are read as grey")
	}
	if len(c.translucent) > 0 {
		notes = append(notes, fmt.Sprintf("laid on %s where they are transparent: %s", c.fillBackground(), format.Count(len(c.translucent), "image", "images")))
	}
	if c.turned > 0 {
		notes = append(notes, "turned upright, as their orientation says: "+format.Count(c.turned, "image", "images"))
	}
	if c.animated > 0 {
		notes = append(notes, "only the first frame is read of "+format.Count(c.animated, "animation", "animations"))
	}
	return notes
}

// fillBackground lays the translucent pictures on white if what shows of them is mostly dark, and
// otherwise leaves them on black, so that they stand out from the background. It returns that colour.
func (c *canvas) fillBackground() string {
	var brightness, opacity float64
	for _, row := range c.translucent {
		for i, v := range row.cells {
			if !math.IsNaN(v) {
				brightness += v
				opacity += 1 - float64(row.transparency[i])/math.MaxUint16
			}
		}
	}
	if 2*brightness >= opacity {
		return "black"
	}
	for _, row := range c.translucent {
		for i, transparency := range row.transparency {
			row.cells[i] += float64(transparency) / math.MaxUint16
		}
	}
	return "white"
}

package picture

import (
	"bytes"
	"cmp"
	"image"
	"image/color"
	"image/png"
	"maps"
	"slices"

	"github.com/nmfkit/nmfkit/viz/internal/figure"
)

// SmallPNG encodes img with at most 256 colours, which takes about a third of the
// bytes. Flat areas keep their colour; the soft edges of lines and letters share a few.
func SmallPNG(img *image.RGBA) []byte {
	uses := countColors(img)
	colors := slices.SortedFunc(maps.Keys(uses), func(a, b color.RGBA) int {
		return cmp.Or(uses[b].flat-uses[a].flat, uses[b].all-uses[a].all, cmp.Compare(pack(a), pack(b)))
	})
	var palette []color.RGBA
	for tolerance := 1; len(palette) == 0 || len(palette) > 256; tolerance *= 2 {
		palette = choosePalette(colors, uses, tolerance)
	}
	out := image.NewPaletted(img.Bounds(), nil)
	for _, c := range palette {
		out.Palette = append(out.Palette, c)
	}
	index := make(map[color.RGBA]uint8, len(colors))
	for _, c := range colors {
		i, _ := nearest(palette, c)
		index[c] = uint8(i)
	}
	for i := range out.Pix {
		if c := pixel(img, i); i > 0 && c == pixel(img, i-1) {
			out.Pix[i] = out.Pix[i-1]
		} else {
			out.Pix[i] = index[c]
		}
	}
	return EncodePNG(out)
}

// EncodePNG encodes an image that is not empty.
func EncodePNG(img image.Image) []byte {
	var encoded bytes.Buffer
	_ = png.Encode(&encoded, img) // It fails only on an empty image or a failing writer.
	return encoded.Bytes()
}

// use counts the runs of a colour, and those of them that are at least two dots each way.
type use struct{ all, flat int }

func countColors(img *image.RGBA) map[color.RGBA]use {
	uses := map[color.RGBA]use{}
	width, total := img.Bounds().Dx(), len(img.Pix)/4
	for i := range total {
		c := pixel(img, i)
		if i > 0 && c == pixel(img, i-1) {
			continue
		}
		u := uses[c]
		u.all++
		if i+width+1 < total && c == pixel(img, i+1) && c == pixel(img, i+width) && c == pixel(img, i+width+1) {
			u.flat++
		}
		uses[c] = u
	}
	return uses
}

// choosePalette takes each colour that is further than a squared distance from
// those before it. It gives up once there are too many.
func choosePalette(colors []color.RGBA, uses map[color.RGBA]use, tolerance int) []color.RGBA {
	const edgeTolerance = 40 * 40
	// A gridline is never flat, and is so close to the paper that it would be lost in it.
	palette := []color.RGBA{color.RGBA(figure.Paper), color.RGBA(figure.Gridline), color.RGBA(figure.Mix(figure.Paper, figure.Gridline, 0.5))}
	for _, c := range colors {
		limit := tolerance
		if uses[c].flat == 0 {
			limit += edgeTolerance
		}
		if _, distance := nearest(palette, c); distance >= limit {
			palette = append(palette, c)
			if len(palette) > 256 {
				break
			}
		}
	}
	return palette
}

func nearest(palette []color.RGBA, c color.RGBA) (index, squaredDistance int) {
	squaredDistance = 1 << 30
	for i, p := range palette {
		r, g, b := int(p.R)-int(c.R), int(p.G)-int(c.G), int(p.B)-int(c.B)
		if d := r*r + g*g + b*b; d < squaredDistance {
			index, squaredDistance = i, d
		}
	}
	return index, squaredDistance
}

func pixel(img *image.RGBA, i int) color.RGBA {
	p := img.Pix[4*i : 4*i+3]
	return color.RGBA{p[0], p[1], p[2], 255}
}

func pack(c color.RGBA) int { return int(c.R)<<16 | int(c.G)<<8 | int(c.B) }

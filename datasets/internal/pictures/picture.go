package pictures

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	"image/color"
	_ "image/gif" // Each of these registers a decoder.
	_ "image/jpeg"
	_ "image/png"
	"math"

	_ "golang.org/x/image/bmp" // As do these.
	_ "golang.org/x/image/webp"

	"github.com/nmfkit/nmfkit/datasets/internal/format"
	"github.com/nmfkit/nmfkit/datasets/internal/tiff"
	"github.com/nmfkit/nmfkit/internal/packed"
)

const (
	maxPixels = 1 << 26
	// maxPixelsPerByte is more than deflate can pack of a blank picture, at one bit a pixel.
	maxPixelsPerByte = 10_000
)

// picture is an image, or a page of one, that has not been decoded.
type picture struct {
	// page follows the file's name in the name of a row, if the file has several.
	page string
	// width and height are those at which it is shown.
	width, height int
	// rows is 1, or the number of bands of a page that is not in colour.
	rows int
	// turned says that it is not stored upright, and animated that only its first frame is read.
	turned, animated bool
	// draw fills the canvas's current rows.
	draw func(c *canvas) error
}

func (p picture) rowNames(file string) []string {
	if p.rows == 1 {
		return []string{file + p.page}
	}
	names := make([]string, p.rows)
	for band := range names {
		names[band] = fmt.Sprintf("%s%s band %d", file, p.page, band+1)
	}
	return names
}

func unreadable(cause error) error {
	return fmt.Errorf("%w: save it again, or move it out of the folder", cause)
}

func picturesIn(file *format.File) ([]picture, error) {
	if tiff.Is(file.Head) {
		return pagesIn(file)
	}
	content, err := file.Bytes()
	if err != nil {
		return nil, err
	}
	config, kind, err := image.DecodeConfig(bytes.NewReader(content))
	decode := func() (image.Image, error) {
		decoded, _, err := image.Decode(bytes.NewReader(content))
		return decoded, err
	}
	if isPGM(content) {
		var header pgmHeader
		header, err = parsePGMHeader(content)
		config, decode = image.Config{Width: header.width, Height: header.height}, header.decode
	}
	if err != nil {
		return nil, unreadable(err)
	}
	if pixels := float64(config.Width) * float64(config.Height); pixels < 1 || pixels > min(maxPixels, maxPixelsPerByte*float64(len(content))) {
		return nil, fmt.Errorf("it claims %d×%d pixels, which is none, more than it holds, or over the limit of %d: save it again, or move it out of the folder",
			config.Width, config.Height, maxPixels)
	}
	exif, animated := metadata(kind, content)
	orientation := tiff.OrientationOf(exif)
	p := picture{rows: 1, turned: !orientation.IsUpright(), animated: animated}
	p.width, p.height = orientation.Size(config.Width, config.Height)
	p.draw = func(c *canvas) error {
		const bytesPerPixel = 16 // What a decoder may take.
		if err := packed.CheckMemory(bytesPerPixel * float64(p.width*p.height)); err != nil {
			return err
		}
		decoded, err := decode()
		if err == nil && decoded.Bounds().Empty() {
			err = errors.New("it has no pixels")
		}
		if err != nil {
			return unreadable(err)
		}
		colorAt := decoded.At
		if kind == "webp" {
			colorAt = webPColors(decoded)
		}
		// The first frame of a GIF may cover only a part of it, and is transparent elsewhere.
		for y := range config.Height {
			for x := range config.Width {
				var pixel color.Color = color.Transparent
				if image.Pt(x, y).In(decoded.Bounds()) {
					pixel = colorAt(x, y)
				}
				c.set(orientation.Index(x, y, config.Width, config.Height), pixel)
			}
		}
		return nil
	}
	return []picture{p}, nil
}

// webPColors corrects the colours of a lossy WebP image. Its luma runs from 16 to 235 and its
// chroma from 16 to 240 (ITU-R BT.601), whereas the decoder takes them to run from 0 to 255.
func webPColors(decoded image.Image) func(x, y int) color.Color {
	var planes *image.YCbCr
	switch lossy := decoded.(type) {
	case *image.YCbCr:
		planes = lossy
	case *image.NYCbCrA:
		planes = &lossy.YCbCr
	default:
		return decoded.At
	}
	level := func(v float64) uint8 { return uint8(max(0, min(255, math.Round(v)))) }
	return func(x, y int) color.Color {
		stored := planes.YCbCrAt(x, y)
		luma, blue, red := (float64(stored.Y)-16)*255/219, (float64(stored.Cb)-128)*255/224, (float64(stored.Cr)-128)*255/224
		_, _, _, alpha := decoded.At(x, y).RGBA()
		return color.NRGBA{R: level(luma + 1.402*red), G: level(luma - 0.344136*blue - 0.714136*red), B: level(luma + 1.772*blue), A: uint8(alpha >> 8)}
	}
}

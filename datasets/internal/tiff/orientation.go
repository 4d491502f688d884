package tiff

import (
	"bytes"
	"io"
)

// Orientation says how stored pixels are turned or mirrored to be shown, from 1 to 8 as in TIFF and EXIF.
type Orientation int

// OrientationOf reads EXIF data, which is a TIFF directory. What cannot be read is upright.
func OrientationOf(exif []byte) Orientation {
	f, first, err := open(io.NewSectionReader(bytes.NewReader(exif), 0, int64(len(exif))))
	if err != nil {
		return 1
	}
	d, _, _, err := f.readDirectory(first)
	if err != nil {
		return 1
	}
	return Orientation(d.first(tagOrientation, 1))
}

// IsUpright reports whether the pixels are shown as they are stored.
func (o Orientation) IsUpright() bool { return o < 2 || o > 8 }

func (o Orientation) transposes() bool { return o >= 5 && o <= 8 }

// Size returns the size at which an image of the given stored size is shown.
func (o Orientation) Size(width, height int) (shownWidth, shownHeight int) {
	if o.transposes() {
		return height, width
	}
	return width, height
}

// Index returns the row-major place at which a pixel is shown, given its place and the image's size as stored.
func (o Orientation) Index(x, y, width, height int) int {
	if o == 2 || o == 3 || o == 7 || o == 8 {
		x = width - 1 - x
	}
	if o == 3 || o == 4 || o == 6 || o == 7 {
		y = height - 1 - y
	}
	if o.transposes() {
		return x*height + y
	}
	return y*width + x
}

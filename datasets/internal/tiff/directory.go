// Package tiff reads the pages of TIFF and BigTIFF files, with any number of bands and
// any type of sample, after Adobe's TIFF 6.0 specification and its technical notes.
package tiff

import (
	"bytes"
	"errors"
	"io"
	"strings"

	"github.com/nmfkit/nmfkit/internal/packed"
)

// The tags that are read.
const (
	tagSubfileType     = 254
	tagWidth           = 256
	tagHeight          = 257
	tagBitsPerSample   = 258
	tagCompression     = 259
	tagPhotometric     = 262
	tagFillOrder       = 266
	tagDescription     = 270
	tagStripOffsets    = 273
	tagOrientation     = 274
	tagSamplesPerPixel = 277
	tagRowsPerStrip    = 278
	tagStripSizes      = 279
	tagPlanar          = 284
	tagPredictor       = 317
	tagColorMap        = 320
	tagTileWidth       = 322
	tagTileHeight      = 323
	tagTileOffsets     = 324
	tagTileSizes       = 325
	tagExtraSamples    = 338
	tagSampleFormat    = 339
	tagDepth           = 32997 // SGI's, for a page that is a volume.
	tagStackPlanes     = 33629 // MetaMorph's, with an item for each plane.
	tagNoData          = 42113 // GDAL's.
)

var errDamaged = errors.New("the TIFF file is damaged or cut short: copy or save it again")

// fieldSizes has the size of each type of field that is text or an unsigned integer.
var fieldSizes = map[int]int{1: 1, 2: 1, 3: 2, 4: 4, 7: 1, 16: 8}

// Is reports whether content starts as a TIFF or BigTIFF file does.
func Is(head []byte) bool {
	switch string(head[:min(len(head), 4)]) {
	case "II*\x00", "MM\x00*", "II+\x00", "MM\x00+":
		return true
	}
	return false
}

// file is an open TIFF file.
type file struct {
	content   *io.SectionReader
	bigEndian bool
	// offsetSize and entryCountSize are 4 and 2, or both 8 in BigTIFF.
	offsetSize, entryCountSize int
}

// open returns the file, and where its first directory is.
func open(content *io.SectionReader) (f *file, first int, err error) {
	f = &file{content: content, offsetSize: 4, entryCountSize: 2}
	header, err := f.read(0, 8)
	if err != nil || !Is(header) {
		return nil, 0, errDamaged
	}
	f.bigEndian = header[0] == 'M'
	if bytes.Contains(header[2:4], []byte("+")) {
		f.offsetSize, f.entryCountSize = 8, 8
	}
	offset, err := f.read(f.offsetSize, f.offsetSize)
	return f, f.int(offset), err
}

func (f *file) size() int { return int(f.content.Size()) }

func (f *file) read(offset, size int) ([]byte, error) {
	if offset < 0 || size < 0 || size > f.size()-offset {
		return nil, errDamaged
	}
	return packed.ReadBytes(io.NewSectionReader(f.content, int64(offset), int64(size)), size)
}

// int decodes an unsigned field. One beyond any file's size is cut down, so that arithmetic on it cannot overflow.
func (f *file) int(field []byte) int {
	return int(min(packed.Type{Kind: packed.Uint, Size: len(field), BigEndian: f.bigEndian}.At(field), 1<<50))
}

// directory holds the entries of one page by their tags, each without the tag.
type directory struct {
	*file
	entries map[int][]byte
}

// readDirectory also returns the directory's size in bytes, and where the next one is, or 0.
func (f *file) readDirectory(offset int) (d directory, size, next int, err error) {
	count, err := f.read(offset, f.entryCountSize)
	if err != nil {
		return d, 0, 0, err
	}
	entrySize := 4 + 2*f.offsetSize
	body, err := f.read(offset+len(count), f.int(count)*entrySize+f.offsetSize)
	if err != nil {
		return d, 0, 0, err
	}
	d, size = directory{f, map[int][]byte{}}, len(count)+len(body)
	for ; len(body) > f.offsetSize; body = body[entrySize:] {
		d.entries[f.int(body[:2])] = body[2:entrySize]
	}
	return d, size, f.int(body), nil
}

// value returns at most limit items of a field as they are stored, and the size of one. It returns none for a field that cannot be read.
func (d directory) value(tag, limit int) (items []byte, itemSize int) {
	entry := d.entries[tag]
	if entry == nil {
		return nil, 1
	}
	itemSize, known := fieldSizes[d.int(entry[:2])]
	if !known {
		return nil, 1
	}
	count, inline := d.int(entry[2:2+d.offsetSize]), entry[2+d.offsetSize:]
	if count*itemSize <= len(inline) {
		return inline[:min(count, limit)*itemSize], itemSize
	}
	items, _ = d.read(d.int(inline), min(count, limit)*itemSize)
	return items, itemSize
}

func (d directory) ints(tag, limit int) []int {
	items, size := d.value(tag, limit)
	values := make([]int, len(items)/size)
	for i := range values {
		values[i] = d.int(items[i*size:][:size])
	}
	return values
}

// count returns the number of items in a field of any type, or 0 if there is none.
func (d directory) count(tag int) int {
	if entry := d.entries[tag]; entry != nil {
		return d.int(entry[2 : 2+d.offsetSize])
	}
	return 0
}

// first returns the first number of a field, or the default if there is none.
func (d directory) first(tag, fallback int) int { return append(d.ints(tag, 1), fallback)[0] }

func (d directory) text(tag int) string {
	const maxTextSize = 4096
	items, _ := d.value(tag, maxTextSize)
	return strings.TrimRight(string(items), "\x00")
}

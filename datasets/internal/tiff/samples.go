package tiff

import (
	"cmp"
	"math"
	"slices"

	"github.com/nmfkit/nmfkit/internal/packed"
)

// The predictors, which store differences so that they compress well.
const (
	noPredictor         = 1
	horizontalPredictor = 2
	floatPredictor      = 3
)

// blocks describes the strips or tiles of a page, as it is stored.
type blocks struct {
	pageWidth, pageHeight int
	width, height         int
	// across and down count the blocks of a plane, which holds the given number of bands.
	across, down, bands int
	offsets, sizes      []int
}

func (p Page) blocks() (b blocks, err error) {
	const separatePlanes = 2
	if err := p.checkSamples(); err != nil {
		return b, err
	}
	scheme, err := p.compression()
	if err != nil {
		return b, err
	}
	b = blocks{pageWidth: p.first(tagWidth, 0), pageHeight: p.first(tagHeight, 0), bands: p.Bands}
	offsetsTag, sizesTag := tagStripOffsets, tagStripSizes
	b.width, b.height = b.pageWidth, min(b.pageHeight, p.first(tagRowsPerStrip, b.pageHeight))
	if p.entries[tagTileOffsets] != nil {
		offsetsTag, sizesTag = tagTileOffsets, tagTileSizes
		b.width, b.height = p.first(tagTileWidth, 0), p.first(tagTileHeight, 0)
	} else if b.height == 0 {
		b.height = b.pageHeight
	}
	if p.first(tagPlanar, 1) == separatePlanes {
		b.bands = 1
	}
	for _, shape := range [][]int{{b.pageHeight, b.pageWidth, p.Bands}, {b.height, b.width, b.bands}} {
		if n, err := packed.Count(shape); err != nil || n == 0 {
			return b, cmp.Or(err, errDamaged)
		}
	}
	b.across, b.down = ceilDiv(b.pageWidth, b.width), ceilDiv(b.pageHeight, b.height)
	count := b.across * b.down * p.Bands / b.bands
	b.offsets, b.sizes = p.ints(offsetsTag, count), p.ints(sizesTag, count)
	if len(b.offsets) != count || len(b.sizes) != count {
		return b, errDamaged
	}
	for i, size := range b.sizes {
		if b.offsets[i]+p.shift+size > p.size() || size > 0 && float64(size)*scheme.maxRatio < float64(b.rowsOf(i)*b.rowSize(p.Bits)) {
			return b, errDamaged
		}
	}
	return b, nil
}

func ceilDiv(a, b int) int { return (a + b - 1) / b }

// rowsOf counts the rows of a block that are inside the page.
func (b blocks) rowsOf(block int) int {
	return min(b.height, b.pageHeight-block/b.across%b.down*b.height)
}

func (b blocks) rowSize(bits int) int { return ceilDiv(b.width*b.bands*bits, 8) }

// Read decodes the samples as they are stored, with NaN for those that are marked as
// missing. Band k of the pixel that is shown at row-major place i goes to dst[i*stride+k].
func (p Page) Read(dst []float64, stride int) error {
	b, err := p.blocks()
	if err != nil {
		return err
	}
	rowSize, rowLength := b.rowSize(p.Bits), b.width*b.bands
	if err := packed.CheckMemory(float64(b.height*rowSize + 16*rowLength + slices.Max(b.sizes))); err != nil {
		return err
	}
	decoder := p.newBlockDecoder(b)
	defer decoder.close()
	block, row := make([]byte, b.height*rowSize), make([]float64, rowLength)
	noData, hasNoData := p.noData()
	for i, size := range b.sizes {
		left, top, firstBand := i%b.across*b.width, i/b.across%b.down*b.height, i/(b.across*b.down)
		stored := block[:b.rowsOf(i)*rowSize]
		if size > 0 {
			if err := decoder.decode(stored, b.offsets[i]+p.shift, size); err != nil {
				return err
			}
		}
		for y := range b.rowsOf(i) {
			if size > 0 {
				decoder.decodeRow(row, stored[y*rowSize:][:rowSize])
			}
			for x := range min(b.width, b.pageWidth-left) {
				pixel := dst[p.Orientation.Index(left+x, top+y, b.pageWidth, b.pageHeight)*stride+firstBand:]
				for k, v := range row[x*b.bands:][:b.bands] {
					if size == 0 { // GDAL leaves out a block that holds no data.
						v = noData
					}
					if hasNoData && v == noData {
						v = math.NaN()
					}
					pixel[k] = v
				}
			}
		}
	}
	return nil
}

// decodeRow undoes the predictor of one row of a block, which it may change, and decodes the samples.
func (d *blockDecoder) decodeRow(dst []float64, row []byte) {
	number := d.number
	switch {
	case d.bits%8 != 0:
		unpackBits(dst, row, d.bits)
		return
	case d.predictor == horizontalPredictor:
		accumulate(row, number, d.bands)
	case d.predictor == floatPredictor:
		// The differences are between bytes, which are stored with the most significant of each sample first.
		accumulate(row, packed.Type{Size: 1}, d.bands)
		d.scratch = slices.Grow(d.scratch[:0], len(row))[:len(row)]
		for i, v := range row {
			d.scratch[i%len(dst)*number.Size+i/len(dst)] = v
		}
		row, number.BigEndian = d.scratch, true
	}
	number.Decode(dst, row)
}

// accumulate adds to each integer the one that stands lag places before it, dropping any overflow.
func accumulate(row []byte, number packed.Type, lag int) {
	for at := lag * number.Size; at < len(row); at += number.Size {
		carry := 0
		for significance := range number.Size {
			i := at + significance
			if number.BigEndian {
				i = at + number.Size - 1 - significance
			}
			carry += int(row[i]) + int(row[i-lag*number.Size])
			row[i], carry = byte(carry), carry>>8
		}
	}
}

// unpackBits decodes unsigned samples that are not whole bytes, and have their most significant bit first.
func unpackBits(dst []float64, row []byte, size int) {
	var buffer uint64
	buffered := 0
	for i := range dst {
		for ; buffered < size; buffered += 8 {
			buffer, row = buffer<<8|uint64(row[0]), row[1:]
		}
		buffered -= size
		dst[i] = float64(buffer >> buffered & (1<<size - 1))
	}
}

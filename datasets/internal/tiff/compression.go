package tiff

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"math/bits"
	"slices"

	"github.com/klauspost/compress/zlib"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
	"golang.org/x/image/ccitt"
	"golang.org/x/image/tiff/lzw"

	"github.com/nmfkit/nmfkit/internal/packed"
)

const uncompressed = 1

// scheme is a kind of compression.
type scheme struct {
	// maxRatio is the most by which it shrinks samples, so a block that claims more is damaged.
	maxRatio float64
	// open returns the bytes of a block of the given number of rows.
	open func(d *blockDecoder, stored *bytes.Reader, rows int) (io.Reader, error)
}

var schemes = map[int]scheme{
	uncompressed: {1, func(_ *blockDecoder, stored *bytes.Reader, _ int) (io.Reader, error) { return stored, nil }},
	3:            {1 << 14, faxOpener(ccitt.Group3)},
	4:            {1 << 14, faxOpener(ccitt.Group4)},
	5:            {4096, (*blockDecoder).openLZW},
	8:            {1032, (*blockDecoder).openDeflate},
	32946:        {1032, (*blockDecoder).openDeflate},
	32773: {64, func(_ *blockDecoder, stored *bytes.Reader, _ int) (io.Reader, error) {
		return &packBits{stored: stored}, nil
	}},
	34925: {1 << 13, func(_ *blockDecoder, stored *bytes.Reader, _ int) (io.Reader, error) { return xz.NewReader(stored) }},
	50000: {1 << 15, (*blockDecoder).openZstd},
}

// otherSchemes names the commoner kinds of compression that are not read.
var otherSchemes = map[int]string{
	2: "CCITT run-length", 6: "JPEG", 7: "JPEG", 33003: "JPEG 2000", 33005: "JPEG 2000", 34712: "JPEG 2000",
	34887: "LERC", 50001: "WebP", 50002: "JPEG XL",
}

func (p Page) compression() (scheme, error) {
	number := cmp.Or(p.first(tagCompression, uncompressed), uncompressed)
	s, known := schemes[number]
	switch predictor := p.first(tagPredictor, noPredictor); {
	case !known:
		return s, unsupported(cmp.Or(otherSchemes[number], "an unknown") + fmt.Sprintf(" compression (number %d)", number))
	case predictor > floatPredictor || predictor > noPredictor && p.Bits%8 != 0:
		return s, unsupported(fmt.Sprintf("predictor %d on samples of %d bits", predictor, p.Bits))
	case p.Photometric == yCbCr:
		return s, unsupported("YCbCr colours")
	}
	return s, nil
}

// blockDecoder decodes the blocks of a page. It uses its buffers and decompressors again for each.
type blockDecoder struct {
	file                          *file
	scheme                        scheme
	number                        packed.Type
	width, bands, bits, predictor int
	// reversesBits says that each stored byte has its least significant bit first.
	reversesBits    bool
	stored, scratch []byte
	zlib            io.ReadCloser
	zstd            *zstd.Decoder
}

func (p Page) newBlockDecoder(b blocks) *blockDecoder {
	s, _ := p.compression() // The blocks could not have been listed otherwise.
	return &blockDecoder{
		file: p.file, scheme: s, number: packed.Type{Kind: p.Kind, Size: p.Bits / 8, BigEndian: p.bigEndian},
		width: b.width, bands: b.bands, bits: p.Bits, predictor: p.first(tagPredictor, noPredictor), reversesBits: p.first(tagFillOrder, 1) == 2,
	}
}

func (d *blockDecoder) close() {
	if d.zstd != nil {
		d.zstd.Close()
	}
}

// decode fills dst with the first rows of the block that is stored at an offset.
func (d *blockDecoder) decode(dst []byte, offset, size int) error {
	d.stored = slices.Grow(d.stored[:0], size)[:size]
	if n, err := d.file.content.ReadAt(d.stored, int64(offset)); n < size {
		return packed.Explain(err)
	}
	for i := 0; d.reversesBits && i < size; i++ {
		d.stored[i] = bits.Reverse8(d.stored[i])
	}
	r, err := d.scheme.open(d, bytes.NewReader(d.stored), len(dst)/ceilDiv(d.width*d.bands*d.bits, 8))
	if err == nil {
		_, err = io.ReadFull(r, dst)
	}
	if err != nil {
		return errDamaged
	}
	return nil
}

func (d *blockDecoder) openLZW(stored *bytes.Reader, _ int) (io.Reader, error) {
	return lzw.NewReader(stored, lzw.MSB, 8), nil
}

func (d *blockDecoder) openDeflate(stored *bytes.Reader, _ int) (_ io.Reader, err error) {
	if resetter, ok := d.zlib.(zlib.Resetter); ok {
		return d.zlib, resetter.Reset(stored, nil)
	}
	d.zlib, err = zlib.NewReader(stored)
	return d.zlib, err
}

func (d *blockDecoder) openZstd(stored *bytes.Reader, _ int) (_ io.Reader, err error) {
	if d.zstd != nil {
		return d.zstd, d.zstd.Reset(stored)
	}
	d.zstd, err = zstd.NewReader(stored, zstd.WithDecoderConcurrency(1))
	return d.zstd, err
}

func faxOpener(group ccitt.SubFormat) func(*blockDecoder, *bytes.Reader, int) (io.Reader, error) {
	return func(d *blockDecoder, stored *bytes.Reader, rows int) (io.Reader, error) {
		// A white run stands for samples of 0, whatever the page says that they show.
		return ccitt.NewReader(stored, ccitt.MSB, group, d.width, rows, &ccitt.Options{Invert: true}), nil
	}
}

// packBits decodes runs of literal or repeated bytes.
type packBits struct {
	stored  *bytes.Reader
	run     [128]byte
	pending []byte
}

func (p *packBits) Read(dst []byte) (int, error) {
	for len(p.pending) == 0 {
		header, err := p.stored.ReadByte()
		switch {
		case err != nil:
		case header < 128:
			p.pending = p.run[:header+1]
			_, err = io.ReadFull(p.stored, p.pending)
		case header > 128:
			var value byte
			value, err = p.stored.ReadByte()
			p.pending = p.run[:257-int(header)]
			for i := range p.pending {
				p.pending[i] = value
			}
		}
		if err != nil {
			p.pending = nil
			return 0, err
		}
	}
	n := copy(dst, p.pending)
	p.pending = p.pending[n:]
	return n, nil
}

package hdf5

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/klauspost/compress/zlib"
	"github.com/klauspost/compress/zstd"
)

// The registered numbers of the filters that are read.
const (
	filterDeflate    = 1
	filterShuffle    = 2
	filterFletcher32 = 3
	filterLZF        = 32000
	filterZstd       = 32015
)

// otherFilters names filters that are not read, for files that do not name them.
var otherFilters = map[int]string{
	4: "szip", 5: "n-bit", 6: "scale-offset", 305: "LZO", 307: "bzip2", 32001: "Blosc", 32004: "LZ4", 32008: "bitshuffle", 32013: "ZFP", 32026: "Blosc2",
}

type filter struct {
	id   int
	name string
	// parameter is the first of its parameters, which for shuffle is the size of an element.
	parameter int
}

// pipeline undoes the filters of a data set's chunks. It uses its buffers and decoders again for each.
type pipeline struct {
	filters        []filter
	current, spare []byte
	zlib           io.ReadCloser
	zstd           *zstd.Decoder
}

func (o *Object) pipeline() (*pipeline, error) {
	const firstUnreservedID = 256
	p := &pipeline{}
	if !o.has(messageFilters) {
		return p, nil
	}
	c, err := o.message(messageFilters)
	if err != nil {
		return nil, err
	}
	version, count := c.int(1), c.int(1)
	if version == 1 {
		c.skip(6)
	}
	for range count {
		f, nameSize := filter{id: c.int(2)}, 0
		if version == 1 || f.id >= firstUnreservedID {
			nameSize = c.int(2)
		}
		c.skip(2) // The flags.
		parameters := c.int(2)
		f.name = string(bytes.TrimRight(c.bytes(nameSize), "\x00"))
		if version == 1 {
			parameters = roundUp(parameters, 2)
		}
		f.parameter = o.file.cursor(c.bytes(4 * parameters)).int(4)
		p.filters = append(p.filters, f)
	}
	return p, c.check("a filter pipeline")
}

func (p *pipeline) close() {
	if p.zstd != nil {
		p.zstd.Close()
	}
}

// read returns the size bytes of a chunk's elements, which are valid until the next call.
func (p *pipeline) read(f *file, c chunk, size int) (_ []byte, err error) {
	p.current, err = f.read(p.current, c.address, c.size)
	if err != nil {
		return nil, err
	}
	for i, filter := range slices.Backward(p.filters) {
		if c.skippedFilters>>i&1 != 0 {
			continue
		}
		// A checksum may have been added before the chunk was compressed.
		if err := p.undo(filter, size+checksumSize*i); err != nil {
			return nil, err
		}
	}
	if len(p.current) != size {
		return nil, damaged("the size of a chunk")
	}
	return p.current, nil
}

// undo replaces the current bytes with those that went into a filter, which are at most maxSize.
func (p *pipeline) undo(f filter, maxSize int) (err error) {
	var decode func(dst, src []byte) (int, error)
	switch f.id {
	case filterFletcher32:
		end := len(p.current) - checksumSize
		if end < 0 || fletcher32(p.current[:end]) != binary.LittleEndian.Uint32(p.current[end:]) {
			return damaged("a chunk, whose checksum differs")
		}
		p.current = p.current[:end]
		return nil
	case filterShuffle:
		maxSize = len(p.current)
		decode = func(dst, src []byte) (int, error) { return unshuffle(dst, src, max(1, f.parameter)), nil }
	case filterDeflate:
		decode = p.inflate
	case filterLZF:
		decode = decodeLZF
	case filterZstd:
		decode = p.decodeZstd
	default:
		return fmt.Errorf("it is compressed with HDF5's filter %.60q (number %d), which is not read: save it again with gzip, as h5repack -f GZIP=4 does",
			cmp.Or(otherFilters[f.id], f.name), f.id)
	}
	p.spare, err = resize(p.spare, maxSize)
	if err != nil {
		return err
	}
	n, err := decode(p.spare, p.current)
	if err != nil {
		return damaged("a compressed chunk")
	}
	p.current, p.spare = p.spare[:n], p.current
	return nil
}

// unshuffle gathers the bytes of each element, which are stored with all first bytes first.
func unshuffle(dst, src []byte, elementSize int) int {
	count := len(src) / elementSize
	for b := 0; b < elementSize && count > 0; b++ {
		for i, v := range src[b*count:][:count] {
			dst[i*elementSize+b] = v
		}
	}
	copy(dst[count*elementSize:], src[count*elementSize:])
	return len(src)
}

var errCorrupt = errors.New("the compressed data is corrupt")

func (p *pipeline) inflate(dst, src []byte) (n int, err error) {
	if resetter, ok := p.zlib.(zlib.Resetter); ok {
		err = resetter.Reset(bytes.NewReader(src), nil)
	} else {
		p.zlib, err = zlib.NewReader(bytes.NewReader(src))
	}
	for err == nil && n < len(dst) {
		var more int
		more, err = p.zlib.Read(dst[n:])
		n += more
	}
	if err == nil { // The checksum is compared at the end of the stream, which must come now.
		_, err = io.ReadFull(p.zlib, make([]byte, 1))
	}
	if !errors.Is(err, io.EOF) {
		return 0, errCorrupt
	}
	return n, nil
}

func (p *pipeline) decodeZstd(dst, src []byte) (n int, err error) {
	if p.zstd == nil {
		p.zstd, err = zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecodeAllCapLimit(true))
		if err != nil {
			return 0, err
		}
	}
	decoded, err := p.zstd.DecodeAll(src, dst[:0:len(dst)])
	return copy(dst, decoded), err
}

// decodeLZF undoes Marc Lehmann's LZF, in which each token is a run of literal bytes or a copy of earlier output.
func decodeLZF(dst, src []byte) (n int, err error) {
	const longCopy = 7
	for c := (cursor{rest: src}); len(c.rest) > 0; {
		token := c.int(1)
		length, low := token>>5, token&0x1f
		if length == 0 {
			literals := c.bytes(low + 1)
			if c.failed || len(literals) > len(dst)-n {
				return 0, errCorrupt
			}
			n += copy(dst[n:], literals)
			continue
		}
		if length == longCopy {
			length += c.int(1)
		}
		distance, end := low<<8+c.int(1)+1, n+length+2
		if c.failed || distance > n || end > len(dst) {
			return 0, errCorrupt
		}
		for ; n < end; n++ { // The copy may overlap its own output.
			dst[n] = dst[n-distance]
		}
	}
	return n, nil
}

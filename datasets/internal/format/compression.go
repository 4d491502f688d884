package format

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"

	"github.com/nmfkit/nmfkit/internal/packed"
)

// bufferSize is how much of a file is read at a time.
const bufferSize = 64 << 10

// A decompressor undoes one kind of compression.
type decompressor func(io.Reader) (io.Reader, error)

// detectCompression sets Head, from the decompressed content if there is one layer of compression.
func (f *File) detectCompression() error {
	if err := f.readHead(); err != nil {
		return err
	}
	f.decompress = f.findDecompressor()
	if f.decompress == nil {
		return nil
	}
	content, err := f.Stream()
	if err != nil {
		return err
	}
	f.Head, err = io.ReadAll(io.LimitReader(content, headSize))
	return err
}

// findDecompressor recognises gzip, bzip2, xz and zstd. For other content it returns nil.
func (f *File) findDecompressor() decompressor {
	switch {
	case f.HasPrefix("\x1f\x8b\x08"):
		return func(r io.Reader) (io.Reader, error) { return gzip.NewReader(r) }
	case f.HasPrefix("BZh") && len(f.Head) > 10 && string(f.Head[4:10]) == "1AY&SY":
		return func(r io.Reader) (io.Reader, error) { return bzip2.NewReader(r), nil }
	case f.HasPrefix("\xfd7zXZ\x00"):
		return func(r io.Reader) (io.Reader, error) {
			if !f.endsWith("YZ") { // The library takes an end between two blocks for the end of the stream.
				return nil, packed.ErrShort
			}
			return xz.NewReader(r)
		}
	case f.HasPrefix("\x28\xb5\x2f\xfd", "\x50\x2a\x4d\x18\x04\x00\x00\x00"): // pzstd starts with a skippable frame.
		// Without concurrency the decoder starts no goroutine, and need not be closed.
		return func(r io.Reader) (io.Reader, error) { return zstd.NewReader(r, zstd.WithDecoderConcurrency(1)) }
	}
	return nil
}

// endsWith looks past any padding of zeros.
func (f *File) endsWith(signature string) bool {
	tail := make([]byte, min(f.size, headSize))
	n, _ := f.content.ReadAt(tail, f.size-int64(len(tail))) // What cannot be read does not match.
	return bytes.HasSuffix(bytes.TrimRight(tail[:n], "\x00"), []byte(signature))
}

// Stream returns the content from its start, and decompresses it as it is read. Several streams may be open at once.
func (f *File) Stream() (io.Reader, error) {
	if f.decompress == nil {
		return f.Reader(), nil
	}
	content, err := f.decompress(bufio.NewReaderSize(f.Reader(), int(min(f.size, bufferSize))))
	if err != nil {
		return nil, cannotDecompress(err)
	}
	return decompressed{content}, nil
}

// decompressed explains the errors of a decompressor.
type decompressed struct{ io.Reader }

func (d decompressed) Read(p []byte) (int, error) {
	n, err := d.Reader.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		err = cannotDecompress(err)
	}
	return n, err
}

func cannotDecompress(err error) error {
	return fmt.Errorf("cannot decompress it: %w", packed.Explain(err))
}

// MaxSize bounds the bytes of a stream, so that a header's claims can be checked before they are allocated.
// Compressed content has no useful bound: bzip2 packs millions of zeros into a byte.
func (f *File) MaxSize() int {
	if f.decompress != nil {
		return math.MaxInt / 4 // Room is left for sums.
	}
	return int(f.size)
}

// Decompress reads compressed content into memory, for formats that need Reader or Bytes.
func (f *File) Decompress() error {
	if f.decompress == nil {
		return nil
	}
	content, err := f.Stream()
	if err != nil {
		return err
	}
	f.decompress = nil
	return f.replace(content)
}

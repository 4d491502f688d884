package format

import (
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"fmt"
	"io"

	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"

	"github.com/nmfkit/nmfkit/internal/packed"
)

// unpack undoes one layer of compression, if there is one, and sets Head.
func (f *File) unpack() error {
	if err := f.readHead(); err != nil {
		return err
	}
	start := f.unpacker()
	if start == nil {
		return nil
	}
	r, err := start()
	if err == nil {
		err = f.replace(r)
	}
	if err != nil {
		return fmt.Errorf("cannot unpack it: %w", packed.Explain(err))
	}
	return f.readHead()
}

// unpacker returns the way into content that is packed with gzip, bzip2, xz or zstd, or else nil.
func (f *File) unpacker() func() (io.Reader, error) {
	switch {
	case f.HasPrefix("\x1f\x8b\x08"):
		return func() (io.Reader, error) { return gzip.NewReader(f.Reader()) }
	case f.HasPrefix("BZh") && len(f.Head) > 10 && string(f.Head[4:10]) == "1AY&SY":
		return func() (io.Reader, error) { return bzip2.NewReader(f.Reader()), nil }
	case f.HasPrefix("\xfd7zXZ\x00"):
		return func() (io.Reader, error) {
			if !f.endsWith("YZ") { // The library takes an end between two blocks for the end of the stream.
				return nil, packed.ErrShort
			}
			return xz.NewReader(f.Reader())
		}
	case f.HasPrefix("\x28\xb5\x2f\xfd", "\x50\x2a\x4d\x18\x04\x00\x00\x00"): // pzstd starts with a skippable frame.
		// Without concurrency the decoder starts no goroutine, and need not be closed.
		return func() (io.Reader, error) { return zstd.NewReader(f.Reader(), zstd.WithDecoderConcurrency(1)) }
	}
	return nil
}

// endsWith looks past any padding of zeros.
func (f *File) endsWith(signature string) bool {
	tail := make([]byte, len(f.Head))
	n, _ := f.content.ReadAt(tail, f.size-int64(len(tail))) // What cannot be read does not match.
	return bytes.HasSuffix(bytes.TrimRight(tail[:n], "\x00"), []byte(signature))
}

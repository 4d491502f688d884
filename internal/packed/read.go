package packed

import (
	"errors"
	"io"
	"unsafe"
)

// ErrShort says that a header promised more than what follows it.
var ErrShort = errors.New("the file is cut short, or its header claims more than it holds: copy or save it again")

// chunk is how many bytes are read at a time, and all that a claim is trusted for.
const chunk = 1 << 16

// Read decodes n numbers from r. The count comes from a header, so memory is
// taken only for numbers that are known to be there.
func (t Type) Read(r io.Reader, n int) ([]float64, error) {
	buffer := make([]byte, min(n*t.Size, chunk))
	return fill(r, n, t.Size, func(dst []float64) error {
		src := buffer[:len(dst)*t.Size]
		if _, err := io.ReadFull(r, src); err != nil {
			return err
		}
		t.Decode(dst, src)
		return nil
	})
}

// ReadBytes reads n bytes from r, with the same care as Type.Read.
func ReadBytes(r io.Reader, n int) ([]byte, error) {
	return fill(r, n, 1, func(dst []byte) error {
		_, err := io.ReadFull(r, dst)
		return err
	})
}

// fill collects n items of size bytes each, a chunk at a time.
func fill[T any](r io.Reader, n, size int, next func(dst []T) error) ([]T, error) {
	trusted := min(n, chunk/size)
	if left, known := remaining(r); known {
		if int64(n) > left/int64(size) {
			return nil, ErrShort
		}
		trusted = n
	}
	items := []T{}
	for len(items) < n {
		done := len(items)
		if done == cap(items) {
			room := min(n, max(trusted, 4*done))
			if err := CheckMemory(float64(room) * float64(unsafe.Sizeof(items[0]))); err != nil {
				return nil, err
			}
			items = append(make([]T, 0, room), items...)
		}
		items = items[:min(cap(items), done+chunk/size)]
		if err := next(items[done:]); err != nil {
			return nil, Explain(err)
		}
	}
	return items, nil
}

// remaining says how many bytes r has left, if it can tell.
func remaining(r io.Reader) (left int64, known bool) {
	s, ok := r.(interface {
		io.Seeker
		Size() int64
	})
	if !ok {
		return 0, false
	}
	at, err := s.Seek(0, io.SeekCurrent)
	return s.Size() - at, err == nil
}

// Explain turns the end of a file into ErrShort, and leaves other errors alone.
func Explain(err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return ErrShort
	}
	return err
}

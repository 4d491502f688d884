package market

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strconv"

	"github.com/nmfkit/nmfkit/internal/packed"
)

// maxLineSize bounds a line of numbers. A comment may be longer.
const maxLineSize = 64 << 10

// errEnd is the end of the file, where a line was expected.
var errEnd = fmt.Errorf("%w", packed.ErrShort)

// lines reads a file line by line.
type lines struct {
	reader *bufio.Reader
	// number is that of the last line read, from 1.
	number int
}

func newLines(r io.Reader) *lines { return &lines{reader: bufio.NewReaderSize(r, maxLineSize)} }

// nextLine returns a line, which is valid until the next call.
func (l *lines) nextLine() ([]byte, error) {
	l.number++
	line, err := l.reader.ReadSlice('\n')
	if errors.Is(err, bufio.ErrBufferFull) {
		if line[0] != '%' {
			return nil, fmt.Errorf("line %d is over %d bytes long: write one entry on each line", l.number, maxLineSize)
		}
		for errors.Is(err, bufio.ErrBufferFull) {
			_, err = l.reader.ReadSlice('\n')
		}
		line = []byte("%")
	}
	switch {
	case err == nil || errors.Is(err, io.EOF) && len(line) > 0:
		return line, nil
	case errors.Is(err, io.EOF):
		return nil, errEnd
	}
	return nil, err
}

// nextEntry returns the next line that is neither blank nor a comment, with no space around it.
func (l *lines) nextEntry() ([]byte, error) {
	for {
		line, err := l.nextLine()
		line = bytes.TrimSpace(line)
		if err != nil || len(line) > 0 && line[0] != '%' {
			return line, err
		}
	}
}

// nextNumbers fills dst from the next entry, which must have just that many numbers.
func (l *lines) nextNumbers(dst []float64) error {
	line, err := l.nextEntry()
	if err != nil {
		return err
	}
	rest := line
	for n := 0; n < len(dst) && err == nil; n++ {
		dst[n], rest, err = cutNumber(rest)
	}
	if err != nil || len(rest) > 0 {
		return fmt.Errorf("line %d: %.60q is not %d numbers: correct it or, if the file is cut short, copy it again", l.number, line, len(dst))
	}
	return nil
}

// cutNumber reads the number that text starts with, and the space after it. Indices and counts need no call to strconv.
func cutNumber(text []byte) (v float64, rest []byte, err error) {
	const maxExactDigits = 15
	whole, digits := 0, 0
	for digits < len(text) && text[digits]-'0' <= 9 {
		whole = 10*whole + int(text[digits]-'0')
		digits++
	}
	end := digits
	for end < len(text) && !isSpace(text[end]) {
		end++
	}
	v = float64(whole)
	if end > digits || digits == 0 || digits > maxExactDigits {
		v, err = strconv.ParseFloat(string(text[:end]), 64)
	}
	for end < len(text) && isSpace(text[end]) {
		end++
	}
	return v, text[end:], err
}

func isSpace(b byte) bool { return b == ' ' || '\t' <= b && b <= '\r' }

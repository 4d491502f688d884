package pictures

import (
	"bytes"
	"errors"
	"image"
	"image/color"
	"math"
	"regexp"
	"strconv"

	"github.com/nmfkit/nmfkit/internal/packed"
)

// pgmFields has the kind, the width, the height and the value of white.
var pgmFields = regexp.MustCompile(`^P([25])(?:\s|#.*\n)+(\d{1,9})(?:\s|#.*\n)+(\d{1,9})(?:\s|#.*\n)+(\d{1,5})\s`)

var errPGM = errors.New("it is a damaged PGM file")

func isPGM(content []byte) bool {
	return bytes.HasPrefix(content, []byte("P5")) || bytes.HasPrefix(content, []byte("P2"))
}

// pgmHeader describes an image in Netpbm's grey format, in which the classic sets of faces come.
type pgmHeader struct {
	binary               bool
	width, height, white int
	body                 []byte
}

func parsePGMHeader(content []byte) (pgmHeader, error) {
	match := pgmFields.FindSubmatch(content[:min(len(content), 4096)])
	if match == nil {
		return pgmHeader{}, errPGM
	}
	var fields [4]int
	for i := range fields {
		fields[i], _ = strconv.Atoi(string(match[i+1])) // The pattern admits only short numbers.
	}
	h := pgmHeader{fields[0] == 5, fields[1], fields[2], fields[3], content[len(match[0]):]}
	switch {
	case h.white < 1 || h.white > math.MaxUint16:
		return h, errPGM
	case h.width*h.height > len(h.body):
		return h, packed.ErrShort
	}
	return h, nil
}

func (h pgmHeader) decode() (image.Image, error) {
	width, white := h.width, h.white
	levels, err := pgmLevels(h.body, width*h.height, white, h.binary)
	if err != nil {
		return nil, err
	}
	picture := image.NewGray16(image.Rect(0, 0, width, h.height))
	for i, level := range levels {
		if level > float64(white) {
			return nil, errPGM
		}
		picture.SetGray16(i%width, i/width, color.Gray16{Y: uint16(math.Round(level / float64(white) * math.MaxUint16))})
	}
	return picture, nil
}

func pgmLevels(body []byte, n, white int, binary bool) (levels []float64, err error) {
	if binary {
		return packed.Type{Kind: packed.Uint, Size: 1 + min(1, white>>8), BigEndian: true}.Read(bytes.NewReader(body), n)
	}
	for field := range bytes.FieldsSeq(body) {
		level, err := strconv.ParseUint(string(field), 10, 16)
		if err != nil {
			return nil, errPGM
		}
		levels = append(levels, float64(level))
		if len(levels) == n {
			return levels, nil
		}
	}
	return nil, packed.ErrShort
}

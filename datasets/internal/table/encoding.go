package table

import (
	"bytes"
	"cmp"
	"fmt"
	"strings"
	"unicode/utf8"
	"unsafe"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/nmfkit/nmfkit/internal/errkind"
	"github.com/nmfkit/nmfkit/internal/packed"
)

const (
	byteOrderMark = "\ufeff"
	encodingHint  = `pass datasets.Encoding with its name, such as "windows-1252", "windows-1251", "gbk", "shift_jis" or "euc-kr"`
)

// windowsNames are the names of code pages that the web's standard lacks.
var windowsNames = map[string]string{
	"cp932": "shift_jis", "cp936": "gbk", "cp949": "euc-kr", "cp950": "big5", "cp874": "windows-874", "latin-1": "latin1",
}

// detectWideEncoding recognises UTF-16 and UTF-32, by a byte-order mark or by the zeros in their first characters.
func detectWideEncoding(content []byte) (enc encoding.Encoding, name string) {
	starts := func(prefix string) bool { return bytes.HasPrefix(content, []byte(prefix)) }
	zerosAt := func(first int) bool {
		return len(content) >= 4 && content[first] == 0 && content[first+2] == 0 && content[1-first] >= '\t' && content[3-first] >= '\t'
	}
	switch {
	case starts("\xff\xfe\x00\x00"), starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), "UTF-32"
	case starts("\xff\xfe"), zerosAt(1):
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), "UTF-16"
	case starts("\xfe\xff"), zerosAt(0):
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), "UTF-16"
	}
	return nil, ""
}

// HeadAsUTF8 returns the start of a file as UTF-8 if it is UTF-16 or UTF-32, and otherwise as it is.
func HeadAsUTF8(head []byte) []byte {
	enc, _ := detectWideEncoding(head)
	if enc != nil {
		head, _ = enc.NewDecoder().Bytes(head) // What is invalid is replaced.
	}
	return head
}

// isText reports whether content is text. It allows a few control characters, which exports leave.
func isText(head []byte) bool {
	head = HeadAsUTF8(head)
	controls := 0
	for _, b := range bytes.TrimRight(head, "\x00") {
		if b < '\t' || b > '\r' && b < ' ' {
			controls++
		}
	}
	return controls <= 2+len(head)/32 && !bytes.HasPrefix(head, []byte{0})
}

// Decode returns content as UTF-8. With no name, the encoding is guessed.
// The text may share its memory with content.
func Decode(content []byte, name string) (text string, notes []string, err error) {
	enc, found := detectWideEncoding(content)
	switch {
	case found == "UTF-16" && len(content)%2 == 1:
		return "", nil, packed.ErrShort
	case enc != nil:
		notes = []string{"the text is " + found}
	case name != "" && !bytes.HasPrefix(content, []byte(byteOrderMark)):
		enc, err = htmlindex.Get(cmp.Or(windowsNames[strings.ToLower(name)], name))
		if err != nil {
			return "", nil, errkind.Errorf(errkind.ErrSetting, "the encoding %q is unknown: %s", name, encodingHint)
		}
	case !utf8.Valid(content):
		return decodeWindows1252(bytes.TrimPrefix(content, []byte(byteOrderMark)))
	}
	if enc != nil {
		if err := checkDecodedSize(content); err != nil {
			return "", nil, err
		}
		content, err = enc.NewDecoder().Bytes(content)
		if err != nil {
			return "", nil, err
		}
		if at := bytes.IndexRune(content, utf8.RuneError); at >= 0 && found == "" {
			return "", nil, fmt.Errorf("line %d is not valid %s: %s", lineAt(content, at), name, encodingHint)
		}
	}
	// A copy would double the memory of a large table.
	return strings.TrimPrefix(unsafe.String(unsafe.SliceData(content), len(content)), byteOrderMark), notes, nil
}

// decodeWindows1252 reads the bytes that are not UTF-8 as Windows-1252. Its accented
// letters come singly or in pairs, so a longer run means another script.
func decodeWindows1252(content []byte) (string, []string, error) {
	if err := checkDecodedSize(content); err != nil {
		return "", nil, err
	}
	var text strings.Builder
	text.Grow(len(content))
	first, run := -1, 0
	for at := 0; at < len(content); {
		char, size := utf8.DecodeRune(content[at:])
		run += size
		if char < utf8.RuneSelf {
			run = 0
		}
		if char == utf8.RuneError && size == 1 {
			if first < 0 {
				first = at
			}
			char = charmap.Windows1252.DecodeByte(content[at])
			if run > 2 || char == utf8.RuneError {
				return "", nil, fmt.Errorf("line %d is not UTF-8, and its encoding cannot be told: %s", lineAt(content, at), encodingHint)
			}
		}
		text.WriteRune(char)
		at += size
	}
	return text.String(), []string{fmt.Sprintf("line %d is not UTF-8, and is read as Windows-1252: if names look wrong, pass datasets.Encoding",
		lineAt(content, first))}, nil
}

// checkDecodedSize allows for a copy in UTF-8, and for its growth.
func checkDecodedSize(content []byte) error { return checkMemory(3 * float64(len(content))) }

func lineAt(content []byte, at int) int {
	return 1 + max(bytes.Count(content[:at], []byte("\n")), bytes.Count(content[:at], []byte("\r")))
}

package table

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

const (
	// fieldsPerCheck is how often a very long line is checked against the memory.
	fieldsPerCheck = 1 << 18
	// bytesPerColumn is about what the reader keeps for each column, beside its cells.
	bytesPerColumn = 1000
)

// scanner splits text into records. Unlike encoding/csv it takes any line end
// and runs of blanks, and copies nothing.
type scanner struct {
	text      string
	line      int
	delimiter byte
	// bareQuotes says that a quote inside a field is not doubled.
	bareQuotes bool
}

func (s *scanner) source() Source {
	start := *s
	return Source{delimiter: s.delimiter, Each: func(visit func(Record) bool) error {
		var r Record
		for s := start; s.text != ""; {
			if err := s.record(&r); err != nil {
				return err
			}
			if !visit(r) {
				break
			}
		}
		return nil
	}}
}

func (s *scanner) skipLine() {
	end := strings.IndexAny(s.text, "\r\n")
	if end < 0 {
		end = len(s.text)
	}
	s.text = s.text[end:]
	s.endLine()
}

// endLine skips the line end that the text starts with.
func (s *scanner) endLine() {
	s.text = strings.TrimPrefix(strings.TrimPrefix(s.text, "\r"), "\n")
	s.line++
}

func (s *scanner) record(r *Record) error {
	r.Line, r.Fields = s.line, r.Fields[:0]
	for {
		s.text = s.text[s.padding(0):]
		switch {
		case s.text != "" && s.text[0] == '"':
			field, err := s.quoted()
			if err != nil {
				return err
			}
			r.Fields = append(r.Fields, Trim(field))
		case s.delimiter != blanks || !s.endsLine(0):
			end := s.fieldEnd()
			r.Fields, s.text = append(r.Fields, Trim(s.text[:end])), s.text[end:]
		}
		if s.endsLine(0) {
			s.endLine()
			return nil
		}
		s.text = s.text[1:]
		if len(r.Fields)%fieldsPerCheck == 0 {
			if err := checkMemory(bytesPerColumn * float64(len(r.Fields))); err != nil {
				return err
			}
		}
	}
}

func (s *scanner) fieldEnd() int {
	text, delimiter := s.text, s.delimiter
	for end := range len(text) {
		if b := text[end]; b == delimiter || b <= '\r' && s.endsField(b) {
			return end
		}
	}
	return len(text)
}

func (s *scanner) endsField(b byte) bool {
	return b == s.delimiter || b == '\n' || b == '\r' || b == '\t' && s.delimiter == blanks
}

func (s *scanner) endsLine(at int) bool {
	return at == len(s.text) || s.text[at] == '\n' || s.text[at] == '\r'
}

// padding returns the end of the blanks that start at the given place.
func (s *scanner) padding(at int) int {
	for at < len(s.text) && (s.text[at] == ' ' || s.text[at] == '\t' && s.delimiter != '\t') {
		at++
	}
	return at
}

var unescape = strings.NewReplacer(`""`, `"`, "\r\n", "\n")

// quoted reads a field in quotes. Within one line, a lone quote inside it is taken as it is.
func (s *scanner) quoted() (string, error) {
	lines := 0
	for at := 1; at < len(s.text); at++ {
		switch rest := s.text[at:]; {
		case rest[0] == '\n' || rest[0] == '\r' && !strings.HasPrefix(rest, "\r\n"):
			lines++
		case strings.HasPrefix(rest, `""`) && !s.bareQuotes:
			at++
		case rest[0] == '"':
			end := at + 1
			if s.delimiter != blanks {
				end = s.padding(end)
			}
			if end == len(s.text) || s.endsField(s.text[end]) {
				field := s.text[1:at]
				if lines > 0 || strings.IndexByte(field, '"') >= 0 {
					field = unescape.Replace(field)
				}
				s.text, s.line = s.text[end:], s.line+lines
				return field, nil
			}
			if lines > 0 {
				at = len(s.text)
			}
		}
	}
	return "", fmt.Errorf("line %d opens a quote that is never closed: close it or, if the file is cut short, copy it again", s.line)
}

// Trim removes the space around a field.
func Trim(field string) string {
	plain := func(b byte) bool { return b > ' ' && b < utf8.RuneSelf }
	if field == "" || plain(field[0]) && plain(field[len(field)-1]) {
		return field
	}
	return strings.TrimFunc(field, func(r rune) bool { return unicode.IsSpace(r) || r == 0 || r == '\ufeff' })
}

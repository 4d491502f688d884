package table

import (
	"cmp"
	"errors"
	"regexp"
	"strings"
	"unicode/utf8"

	"github.com/nmfkit/nmfkit/datasets/internal/format"
	"github.com/nmfkit/nmfkit/internal/errkind"
	"github.com/nmfkit/nmfkit/internal/memory"
)

// blanks is the delimiter that stands for any run of spaces and tabs.
const blanks = ' '

var (
	delimiterNames = map[byte]string{'\t': "tabs", ';': "semicolons", ',': "commas", '|': "bars", blanks: "spaces"}
	// excelHint is a first line that tells Excel the delimiter.
	excelHint = regexp.MustCompile(`^"?sep=([\t -~])"?[\r\n]`)
	// doubleColons is a first line of three or more plain fields with "::" between them.
	doubleColons = regexp.MustCompile(`^[\w.-]+(::[\w.-]+){2,}\r?\n`)
)

// split finds the delimiter of a text.
func split(text string, o format.Options) (Source, error) {
	if o.Delimiter < 0 || o.Delimiter >= utf8.RuneSelf || strings.ContainsRune("\"\r\n", o.Delimiter) {
		return Source{}, errkind.Errorf(errkind.ErrSetting, "%q cannot be a delimiter: pass datasets.Delimiter an ASCII character such as ';'", o.Delimiter)
	}
	start := scanner{text: strings.TrimRight(text, "\x00\x1a"), line: 1, delimiter: byte(o.Delimiter)}
	if o.LastLine > 0 {
		end := start
		for end.line <= o.LastLine && end.text != "" {
			end.skipLine()
		}
		start.text = start.text[:len(start.text)-len(end.text)]
	}
	for skipped := 0; skipped < o.SkipLines && start.text != ""; skipped++ {
		start.skipLine()
	}
	if hint := excelHint.FindStringSubmatch(start.text); hint != nil {
		start.skipLine()
		if start.delimiter == 0 {
			start.delimiter = hint[1][0]
		}
	}
	if strings.HasPrefix(start.text, seriesMatrixStart) && strings.Contains(start.text[:min(len(start.text), 64)], "\t") {
		start.delimiter, start.bareQuotes = cmp.Or(start.delimiter, '\t'), true
	}
	var notes []string
	if start.delimiter == 0 && doubleColons.MatchString(start.text[:min(len(start.text), 1<<12)]) {
		if err := checkMemory(float64(len(start.text))); err != nil {
			return Source{}, err
		}
		start.text, start.delimiter = strings.ReplaceAll(start.text, "::", "\t"), '\t'
		notes = []string{`fields are separated by "::"`}
	}
	if start.delimiter == 0 {
		start.delimiter = guessDelimiter(start, o.Decimal)
		if start.delimiter != ',' && start.delimiter != '\n' {
			notes = []string{"fields are separated by " + delimiterNames[start.delimiter]}
		}
	}
	source := start.source()
	source.Notes, source.commaFree = notes, start.delimiter == ',' && !strings.Contains(text, `"`)
	if start.delimiter != blanks {
		source.Cells = 1 + strings.Count(start.text, string(start.delimiter)) + strings.Count(start.text, "\n")
	}
	return source, nil
}

// guessDelimiter takes the delimiter under which most of the text is numbers in
// rows of one length. For a single column it returns '\n'.
func guessDelimiter(start scanner, decimal rune) byte {
	start.text = start.text[:min(len(start.text), 1<<24)]
	best, bestScore := byte('\n'), delimiterScore{}
	for _, start.delimiter = range []byte{'\t', ';', ',', '|', blanks} {
		if rune(start.delimiter) == decimal {
			continue
		}
		// A broken quote, or a line that is too long, is reported when the table is read.
		head, err := sample(start.source())
		if _, isTooLong := errors.AsType[*memory.Error](err); isTooLong {
			return start.delimiter
		}
		f := scoreRecords(head)
		// Labels hold spaces, so these must also explain something that the others cannot.
		explains := start.delimiter != blanks || bestScore.digits == 0 || f.words < bestScore.words ||
			best == '\t' && f.records > bestScore.records && f.words*bestScore.records <= bestScore.words*f.records
		if f.digits > bestScore.digits && explains {
			best, bestScore = start.delimiter, f
		}
	}
	// One column of numbers under a title such as "Run 1" has no delimiter.
	start.delimiter = '\n'
	if head, _ := sample(start.source()); scoreRecords(head).records > 2*bestScore.records {
		return '\n'
	}
	return best
}

// delimiterScore measures the records that have the usual length, and a number.
type delimiterScore struct{ records, digits, words int }

func scoreRecords(head []Record) (f delimiterScore) {
	width := usualWidth(head)
	for _, r := range head {
		if len(r.Fields) != width {
			continue
		}
		digits, words := 0, 0
		for _, field := range r.Fields {
			switch kindOf(field) {
			case number:
				digits += len(field)
			case word:
				words++
			case absent:
			}
		}
		if digits > 0 {
			f.records, f.words = f.records+1, f.words+words
		}
		if width > 1 {
			f.digits += digits
		}
	}
	return f
}

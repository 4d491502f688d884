package jcamp

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// In the ASCII squeezed difference form (ASDF) a letter stands for a number's sign and first
// digit, and says what the number is. These list the letters by that digit, from 0.
const (
	squeezedPositive   = "@ABCDEFGHI" // SQZ: a value.
	squeezedNegative   = " abcdefghi"
	differencePositive = "%JKLMNOPQR" // DIF: the step from the last value.
	differenceNegative = " jklmnopqr"
	duplicate          = " STUVWXYZs" // DUP: how many times the last value or step occurs.
)

// form is what a number on a line stands for.
type form int

const (
	value form = iota
	difference
	repeat
)

var (
	// compressedOnly matches a character that only a compressed table has.
	compressedOnly = regexp.MustCompile(`[@%A-DF-Za-df-s]|[Ee]([^-+]|$)`)
	// unsignedExponents matches a line of spaced numbers such as 1.5E3, which a compressed table does not have.
	unsignedExponents = regexp.MustCompile(`^([-+]?(\d+\.?\d*|\d*\.\d+[Ee][-+]?\d+)([\s,]+|$))+$`)
)

// isPlain reports whether a table has only ordinary numbers (AFFN or PAC), in which E is an exponent and not the digit 5.
func isPlain(lines []string) bool {
	return !slices.ContainsFunc(lines, func(line string) bool {
		return compressedOnly.MatchString(line) && !(strings.ContainsAny(line, " \t,") && unsignedExponents.MatchString(line))
	})
}

// decoder reads the lines of a table of the form (X++(Y..Y)).
type decoder struct {
	values []float64
	// limit is the number of values that the table should have.
	limit   int
	isPlain bool
	// step is the last difference, and inDifferences says that the last value came from it.
	step          float64
	inDifferences bool
}

// readLine adds the values of a line. Its first number is a position, and is skipped. After
// a line that ends in a difference, the next starts with the same value again, as a check.
func (d *decoder) readLine(line string) error {
	isCheck := d.inDifferences
	for n := 0; ; n++ {
		line = strings.TrimLeft(line, " \t,;")
		if line == "" {
			return nil
		}
		v, f, rest, err := d.cutNumber(line, n == 0)
		line = rest
		switch {
		case err != nil:
			return err
		case n == 0:
		case f != value && (len(d.values) == 0 || f == repeat && n == 1):
			return errors.New("starts with a difference or a repeat, and no value")
		case f == value && n == 1 && isCheck:
			err = d.check(v)
		default:
			err = d.add(v, f)
		}
		if err != nil {
			return err
		}
	}
}

func (d *decoder) check(v float64) error {
	last := d.values[len(d.values)-1]
	d.inDifferences = false
	// Some programs end a complete table with a check value of 0.
	if math.Abs(v-last) <= 1e-9*max(1, math.Abs(v)) || v == 0 && len(d.values) == d.limit {
		return nil
	}
	return fmt.Errorf("starts with the check value %g, but the line before it ends in %g", v, last)
}

func (d *decoder) add(v float64, f form) error {
	times := 1.0
	switch f {
	case value:
		d.step, d.inDifferences = 0, false
	case difference:
		d.step, d.inDifferences = v, true
	case repeat:
		times = v - 1
		if !d.inDifferences {
			d.step = 0
		}
	}
	if float64(len(d.values))+times > float64(d.limit) {
		return fmt.Errorf("goes past the %d values that NPOINTS states", d.limit)
	}
	for range int(times) {
		if f != value {
			v = d.values[len(d.values)-1] + d.step
		}
		d.values = append(d.values, v)
	}
	return nil
}

// cutNumber reads the number that text starts with. A question mark is a missing value.
func (d *decoder) cutNumber(text string, isPosition bool) (v float64, f form, rest string, err error) {
	if text[0] == '?' {
		return math.NaN(), value, text[1:], nil
	}
	lead, f := leadOf(text[0])
	end := 1 + countLeading(text[1:], "0123456789.")
	hasE := end+1 < len(text) && (text[end] == 'E' || text[end] == 'e')
	// A position may have an exponent in any table, where a point and a sign show that it is one.
	if hasE && (d.isPlain || isPosition && strings.Contains(text[:end], ".") && countLeading(text[end+1:], "+-") > 0) {
		end += 2 + countLeading(text[end+2:], "0123456789")
	}
	v, err = strconv.ParseFloat(lead+text[1:end], 64)
	if err != nil {
		return 0, f, "", fmt.Errorf("has %.20q, which is not a number", text)
	}
	return v, f, text[end:], nil
}

// leadOf returns the sign and digit that the first character of a number stands for.
func leadOf(char byte) (lead string, f form) {
	for _, letters := range []struct {
		digits, sign string
		form         form
	}{
		{squeezedPositive, "", value}, {squeezedNegative, "-", value},
		{differencePositive, "", difference}, {differenceNegative, "-", difference}, {duplicate, "", repeat},
	} {
		if digit := strings.IndexByte(letters.digits, char); digit >= 0 {
			return letters.sign + strconv.Itoa(digit), letters.form
		}
	}
	return string(rune(char)), value
}

func countLeading(text, chars string) int { return len(text) - len(strings.TrimLeft(text, chars)) }

package table

import (
	"errors"
	"fmt"
	"math"
	"math/bits"
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/text/width"
)

// kind is what a field is, before the decimal mark is known.
type kind int

const (
	// absent is a cell with no value: it is missing, or below a limit.
	absent kind = iota
	number
	word
)

func kindOf(field string) kind {
	if _, ok := parseEither(field); ok {
		return number
	}
	if isMissing(field) || isBelowLimit(field) {
		return absent
	}
	return word
}

// isMissing recognises how R, pandas, spreadsheets and people write that there is no value.
func isMissing(field string) bool {
	if len(field) > 9 {
		return false
	}
	switch strings.ToLower(field) {
	case "", "na", "n/a", "n.a.", "<na>", "nan", "-nan", "null", `\n`, "none", "missing", "?", ".", "-", "--", "–", "—",
		"#n/a", "#na", "#div/0!", "#value!", "#num!", "#ref!", "#name?", "#null!":
		return true
	}
	return false
}

func parseEither(field string) (float64, bool) {
	if v, ok := parse(field, '.'); ok {
		return v, true
	}
	return parse(field, ',')
}

// otherMark returns the comma for the point, and the point for the comma.
func otherMark(mark byte) byte { return '.' + ',' - mark }

// maxDigits is how many decimal digits always fit in a uint64.
const maxDigits = 19

// parse reads a number whose decimal mark is known. Most of a table's time is
// spent here, so the plainest numbers take a short way to strconv's result.
func parse(field string, mark byte) (float64, bool) {
	unsigned := strings.TrimPrefix(field, "-")
	whole, point, end := uint64(0), -1, 0
	for ; end < len(unsigned); end++ {
		if b := unsigned[end]; b-'0' <= 9 {
			whole = 10*whole + uint64(b-'0')
		} else if b == mark && point < 0 {
			point = end
		} else {
			break
		}
	}
	digits, decimals := end, 0
	if point >= 0 {
		digits, decimals = end-1, end-1-point
	}
	if end < len(unsigned) {
		if b := unsigned[end]; b != 'e' && b != 'E' {
			return parseFormatted(field, mark)
		}
		exponent, err := strconv.Atoi(unsigned[end+1:])
		if err != nil {
			return parseFormatted(field, mark)
		}
		decimals -= exponent
	}
	switch {
	case digits == 0 || mark == ',' && point == digits:
		return 0, false
	case decimals == 0 && digits <= maxDigits && len(unsigned) == len(field): // A count needs no division.
		return float64(whole), true
	case digits > maxDigits || decimals < 0 || decimals > maxDigits:
		return parseFloat(strings.Replace(field, ",", ".", 1))
	case len(unsigned) < len(field):
		return -shiftPoint(whole, decimals), true
	}
	return shiftPoint(whole, decimals), true
}

// shiftPoint returns whole/10^decimals, correctly rounded.
func shiftPoint(whole uint64, decimals int) float64 {
	power := math.Pow10(decimals)
	if whole < 1<<53 { // Both are exact, so the division rounds only once.
		return float64(whole) / power
	}
	// A quotient of 63 bits or more, made odd if it is inexact, rounds as the true one does.
	up, down := bits.LeadingZeros64(whole), bits.LeadingZeros64(uint64(power))
	quotient, remainder := bits.Div64(whole<<up>>1, whole<<up<<63, uint64(power)<<down)
	return math.Ldexp(float64(quotient|min(remainder, 1)), down-up-63)
}

func parseFloat(text string) (float64, bool) {
	v, err := strconv.ParseFloat(text, 64)
	return v, err == nil || errors.Is(err, strconv.ErrRange)
}

var (
	// formatted has the sign, the whole part with its groups of thousands, the
	// fraction, the exponent (Fortran writes it with a D) and a per cent sign.
	formatted = map[byte]*regexp.Regexp{
		'.': regexp.MustCompile(`^([-+]?)(\d*|[1-9]\d{0,2}(?:[, ']\d{3})+|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.(\d*))?(?:[eE]([-+]?\d+)|[dD]([-+]\d+))?( ?%)?$`),
		',': regexp.MustCompile(`^([-+]?)(\d*|[1-9]\d{0,2}(?:[. ']\d{3})+)(?:,(\d+))?(?:[eE]([-+]?\d+)|[dD]([-+]\d+))?( ?%)?$`),
	}
	typography = strings.NewReplacer("\u2212", "-", "\u00a0", " ", "\u202f", " ", "\u2009", " ", "\u2019", "'")
	ungroup    = strings.NewReplacer(",", "", ".", "", " ", "", "'", "")
)

func parseFormatted(field string, mark byte) (float64, bool) {
	switch first := field[0] | ('a' - 'A'); {
	case len(field) > 100:
		return 0, false
	case strings.EqualFold(strings.TrimLeft(field, "+-"), "inf"), strings.EqualFold(strings.TrimLeft(field, "+-"), "infinity"):
		return parseFloat(field)
	case 'a' <= first && first <= 'z':
		return 0, false
	}
	parts := formatted[mark].FindStringSubmatch(strings.Trim(typography.Replace(width.Narrow.String(field)), "$€£¥ "))
	if parts == nil || parts[2]+parts[3] == "" || parts[4]+parts[5] != "" && ungroup.Replace(parts[2]) != parts[2] {
		return 0, false
	}
	exponent, _ := strconv.Atoi(parts[4] + parts[5]) // None is 0, and one out of range is the nearest.
	if parts[6] != "" && exponent > math.MinInt32 {
		exponent -= 2
	}
	return parseFloat(fmt.Sprintf("%s0%s.%se%d", parts[1], ungroup.Replace(parts[2]), parts[3], exponent))
}

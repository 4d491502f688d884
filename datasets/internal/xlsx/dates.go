package xlsx

import (
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/nmfkit/nmfkit/datasets/internal/format"
)

// Built-in number formats, from ECMA-376, part 1, section 18.8.30.
const (
	generalFormat = 0
	dateFormat    = 14 // mm-dd-yy
	elapsedFormat = 46 // [h]:mm:ss
)

// builtInDates are the ranges of built-in formats for dates and times: Western, East Asian and Thai.
var builtInDates = [][2]int{{14, 22}, {27, 36}, {45, 47}, {50, 58}, {71, 81}}

var (
	// elapsed matches the code for hours, minutes or seconds that do not wrap around.
	elapsed = regexp.MustCompile(`(?i)\[(h+|m+|s+)\]`)
	// literal matches the parts of a format code that stand for no part of the value:
	// quoted or escaped text, padding, a colour, condition or locale, and the word General.
	literal = regexp.MustCompile(`(?i)"[^"]*"|[\\_*].|\[[^\]]*\]|general|standard`)
)

// formatClass returns the one of the three formats above that a number format is like.
func formatClass(id int, codes map[int]string) int {
	code, isCustom := codes[id]
	if !isCustom {
		for _, ids := range builtInDates {
			if ids[0] <= id && id <= ids[1] && id != elapsedFormat {
				return dateFormat
			}
		}
		if id == elapsedFormat {
			return elapsedFormat
		}
		return generalFormat
	}
	// A digit placeholder marks a number, unless it is for the fraction of a second.
	plain := strings.ToLower(literal.ReplaceAllString(code, ""))
	switch {
	case elapsed.MatchString(code):
		return elapsedFormat
	case strings.ContainsAny(plain, "ymdhs") && (!strings.ContainsAny(plain, "0#?") || strings.Contains(plain, "s.0")):
		return dateFormat
	}
	return generalFormat
}

// simplifyFormats gives each style of the open workbook the format of its class. The library's
// streaming reader does not tell a cell's style, but the text that a cell shows then does.
func simplifyFormats(book *excelize.File) {
	styles := book.Styles
	if styles == nil || styles.CellXfs == nil {
		return
	}
	codes := map[int]string{}
	if styles.NumFmts != nil {
		for _, custom := range styles.NumFmts.NumFmt {
			codes[custom.NumFmtID] = custom.FormatCode
		}
		styles.NumFmts = nil
	}
	for i, style := range styles.CellXfs.Xf {
		if style.NumFmtID != nil {
			styles.CellXfs.Xf[i].NumFmtID = new(formatClass(*style.NumFmtID, codes))
		}
	}
}

// cellText returns the stored value, unless that is only the code of a date, a time or a truth value.
func cellText(value, shown string, from1904 bool) string {
	if value == shown {
		return value
	}
	serial, err := strconv.ParseFloat(value, 64)
	_, notNumber := strconv.ParseFloat(shown, 64)
	switch {
	case err != nil || notNumber == nil:
		return value
	case shown == "TRUE" || shown == "FALSE":
		return shown
	case serial < 1 || strings.Contains(shown, ":"):
		return format.Clock(serial * 24 * 60 * 60)
	}
	date, err := excelize.ExcelDateToTime(serial, from1904)
	if err != nil {
		return shown
	}
	return strings.TrimSuffix(date.Format(time.DateTime), " 00:00:00")
}

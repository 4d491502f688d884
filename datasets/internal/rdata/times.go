package rdata

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/nmfkit/nmfkit/datasets/internal/format"
)

// times writes a vector of any class that stands for a time, with "" for NA. For others it returns nil.
func (o *Object) times() []string {
	if o.is("POSIXlt") {
		return o.brokenDownTimes()
	}
	formatValue := o.timeFormatter()
	if formatValue == nil || o.Numbers == nil {
		return nil
	}
	texts := make([]string, len(o.Numbers))
	for i, v := range o.Numbers {
		switch {
		case math.IsInf(v, 0):
			texts[i] = fmt.Sprint(v)
		case !math.IsNaN(v):
			texts[i] = formatValue(v)
		}
	}
	return texts
}

const secondsPerDay = 86400

// timeFormatter recognises the classes of base R, hms, data.table, chron, zoo and lubridate.
func (o *Object) timeFormatter() func(float64) string {
	isAny := func(classes ...string) bool { return slices.ContainsFunc(classes, o.is) }
	switch {
	case o.is("POSIXct"):
		zone := zoneOf(o.attribute("tzone").first())
		return func(seconds float64) string { return instant(seconds).In(zone).Format(time.RFC3339Nano) }
	case o.is("chron"):
		return func(days float64) string { return instant(math.Round(days * secondsPerDay)).Format(time.DateTime) }
	case isAny("Date", "dates"):
		return func(days float64) string { return instant(days * secondsPerDay).Format(time.DateOnly) }
	case isAny("hms", "ITime"):
		return format.Clock
	case o.is("times"):
		return func(days float64) string { return format.Clock(days * secondsPerDay) }
	case o.is("yearmon"):
		return func(years float64) string { return partOfYear(years, 12, "%.0f-%02.0f") }
	case o.is("yearqtr"):
		return func(years float64) string { return partOfYear(years, 4, "%.0f Q%.0f") }
	case isAny("difftime", "Duration"):
		unit := o.attribute("units").first()
		return func(v float64) string { return strings.TrimSpace(strconv.FormatFloat(v, 'g', 15, 64) + " " + unit) }
	}
	return nil
}

// zoneOf falls back on UTC for a time with no zone, or one that this machine does not know. The
// instant is the same, and its text says which zone it is in.
func zoneOf(name string) *time.Location {
	zone, err := time.LoadLocation(name)
	if err != nil || name == "Local" {
		return time.UTC
	}
	return zone
}

// instant rounds to microseconds, which is all that a float64 holds of today's times.
func instant(seconds float64) time.Time {
	return time.UnixMicro(int64(math.Round(seconds * 1e6))).UTC()
}

func partOfYear(years, parts float64, layout string) string {
	count := math.Round(years * parts)
	return fmt.Sprintf(layout, math.Floor(count/parts), math.Mod(count, parts)+1)
}

// brokenDownTimes writes a POSIXlt, which is a list of the fields of a local time.
func (o *Object) brokenDownTimes() []string {
	var parts [6][]float64
	for n, name := range []string{"year", "mon", "mday", "hour", "min", "sec"} {
		parts[n] = o.Field(name).Numbers
		if len(parts[n]) != len(parts[0]) {
			return nil
		}
	}
	texts := make([]string, len(parts[0]))
	for i := range texts {
		if !math.IsNaN(parts[0][i]) {
			texts[i] = fmt.Sprintf("%04.0f-%02.0f-%02.0f %s", parts[0][i]+1900, parts[1][i]+1, parts[2][i],
				format.Clock(3600*parts[3][i]+60*parts[4][i]+parts[5][i]))
		}
	}
	return texts
}

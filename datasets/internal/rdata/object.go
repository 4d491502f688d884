package rdata

import (
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/nmfkit/nmfkit/datasets/internal/format"
)

// Field returns the part of a list, or the column of a data frame, that has the
// given name. If there is none it returns an empty object.
func (o *Object) Field(name string) *Object { return o.item(slices.Index(o.names(), name)) }

func (o *Object) names() []string {
	if o.kind == typePairs || o.kind == typeEnvironment {
		return o.tags
	}
	return o.attribute("names").Strings
}

func (o *Object) item(i int) *Object {
	if i < 0 || i >= len(o.items) {
		return &Object{kind: typeNull}
	}
	return o.items[i]
}

func (o *Object) attribute(name string) *Object {
	if o.attributes == nil {
		return &Object{kind: typeNull}
	}
	return o.attributes.item(slices.Index(o.attributes.tags, name))
}

func (o *Object) has(attribute string) bool {
	return o.attributes != nil && slices.Contains(o.attributes.tags, attribute)
}

// vector returns the numbers, whether they are in memory or in the file.
func (o *Object) vector() format.Vector {
	if o.stored != nil {
		return o.stored
	}
	return format.Floats(o.Numbers)
}

// decodeInteger64 reads the integers that the package bit64 keeps in the bits of doubles.
func (o *Object) decodeInteger64() {
	bits := o.Numbers
	o.Numbers, o.integers = make([]float64, len(bits)), make([]int64, len(bits))
	for i, v := range bits {
		o.integers[i] = int64(math.Float64bits(v))
		o.Numbers[i] = float64(o.integers[i])
		if o.integers[i] == math.MinInt64 {
			o.Numbers[i] = math.NaN()
		}
	}
}

func (o *Object) first() string {
	if len(o.Strings) == 0 {
		return ""
	}
	return o.Strings[0]
}

func (o *Object) is(class string) bool { return slices.Contains(o.attribute("class").Strings, class) }

// isQuantity is false for text, for what R only codes as numbers, and for integers
// too long for a float64 to tell apart, which are identifiers.
func (o *Object) isQuantity() bool {
	tooLong := o.integers != nil && slices.ContainsFunc(o.Numbers, func(v float64) bool { return math.Abs(v) >= 1<<53 })
	return o.Numbers != nil && !o.is("factor") && !o.is("Date") && !o.is("POSIXct") && !tooLong
}

// texts writes a vector as R would print it, with "" for NA.
func (o *Object) texts() []string {
	if o.Numbers == nil {
		return o.Strings
	}
	formatValue := func(v float64) string { return strconv.FormatFloat(v, 'g', 15, 64) }
	switch levels := o.attribute("levels").Strings; {
	case o.is("factor"):
		formatValue = func(v float64) string {
			if v < 1 || v > float64(len(levels)) {
				return ""
			}
			return levels[int(v)-1]
		}
	case o.is("Date"):
		formatValue = func(days float64) string { return time.Unix(int64(days*86400), 0).UTC().Format(time.DateOnly) }
	case o.is("POSIXct"):
		formatValue = func(seconds float64) string { return time.Unix(int64(seconds), 0).UTC().Format(time.RFC3339) }
	}
	texts := make([]string, len(o.Numbers))
	for i, v := range o.Numbers {
		switch {
		case math.IsNaN(v):
		case o.integers != nil:
			texts[i] = strconv.FormatInt(o.integers[i], 10)
		default:
			texts[i] = formatValue(v)
		}
	}
	return texts
}

// shape is the dim attribute, or else the length of a vector.
func (o *Object) shape() []int {
	if dim := o.attribute("dim").Numbers; len(dim) > 0 {
		return format.Ints(dim)
	}
	return []int{max(len(o.Numbers), len(o.Strings))}
}

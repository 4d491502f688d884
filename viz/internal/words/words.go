// Package words puts numbers and lists into English.
package words

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Percent formats a fraction, with a decimal where it is small.
func Percent(fraction float64) string {
	switch {
	case fraction > 0 && fraction < 0.0005:
		return "<0.1%"
	case fraction > 0 && fraction < 0.0995 || fraction > 0.99 && fraction < 0.9995:
		return fmt.Sprintf("%.1f%%", 100*fraction)
	}
	return fmt.Sprintf("%.0f%%", 100*fraction)
}

// Counted returns "1 pixel" or "10,000 pixels".
func Counted(n int, noun string) string {
	digits := strconv.Itoa(n)
	for at := len(digits) - 3; at > 0 && n >= 10_000; at -= 3 {
		digits = digits[:at] + "," + digits[at:]
	}
	if n == 1 {
		return "1 " + noun
	}
	return digits + " " + Plural(noun)
}

// Plural returns the plural of a regular noun, or of "spectrum".
func Plural(noun string) string {
	switch {
	case strings.HasSuffix(noun, "trum"):
		return strings.TrimSuffix(noun, "um") + "a"
	case strings.HasSuffix(noun, "ies"): // Species, series.
		return noun
	case strings.HasSuffix(noun, "s"), strings.HasSuffix(noun, "ch"), strings.HasSuffix(noun, "sh"), strings.HasSuffix(noun, "x"):
		return noun + "es"
	case len(noun) > 1 && strings.HasSuffix(noun, "y") && !strings.ContainsAny(noun[len(noun)-2:], "aeiou"):
		return strings.TrimSuffix(noun, "y") + "ies"
	}
	return noun + "s"
}

// Title returns "Jasper Ridge: components", or "Components" if the data has no name.
func Title(subject, name string) string {
	if name == "" {
		return subject
	}
	return name + ": " + strings.ToLower(subject[:1]) + subject[1:]
}

// Sentences joins those that are not empty.
func Sentences(parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(s string) bool { return s == "" }), " ")
}

// Sentence gives text a capital and a full stop.
func Sentence(text string) string {
	first, size := utf8.DecodeRuneInString(text)
	if size == 0 {
		return ""
	}
	return string(unicode.ToUpper(first)) + strings.TrimSuffix(text[size:], ".") + "."
}

// Joined lists values with commas.
func Joined[T any](values []T) string {
	texts := make([]string, len(values))
	for i, v := range values {
		texts[i] = fmt.Sprint(v)
	}
	return strings.Join(texts, ", ")
}

// Spans returns "1, 7–9" for the rising numbers 1, 7, 8 and 9.
func Spans(numbers []int) string {
	var parts []string
	for first, last := 0, 0; first < len(numbers); first = last + 1 {
		for last = first; last+1 < len(numbers) && numbers[last+1] == numbers[last]+1; {
			last++
		}
		part := strconv.Itoa(numbers[first])
		if last > first {
			part += "–" + strconv.Itoa(numbers[last])
		}
		parts = append(parts, part)
	}
	return strings.Join(parts, ", ")
}

// Duration gives a time in the unit that suits it.
func Duration(seconds float64) string {
	switch {
	case seconds < 10:
		return fmt.Sprintf("%.1f s", seconds)
	case seconds < 120:
		return fmt.Sprintf("%.0f s", seconds)
	case seconds < 7200:
		return fmt.Sprintf("%.0f min", seconds/60)
	}
	return fmt.Sprintf("%.0f h", seconds/3600)
}

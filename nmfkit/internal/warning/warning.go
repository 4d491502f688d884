// Package warning describes what deserves a second look in a fit. Package nmfkit exports
// the kinds, and documents them.
package warning

import "fmt"

// Kind says what a warning is about. Saved models hold these values, so none may change.
type Kind string

// The kinds.
const (
	Other          Kind = "Other"
	DoubtfulData   Kind = "DoubtfulData"
	MissingCells   Kind = "MissingCells"
	NegativeCells  Kind = "NegativeCells"
	Settings       Kind = "Settings"
	Rank           Kind = "Rank"
	NotConverged   Kind = "NotConverged"
	EmptyComponent Kind = "EmptyComponent"
	Undetermined   Kind = "Undetermined"
	NotCached      Kind = "NotCached"
)

// Warning is a sentence for the user, and its kind for a program.
type Warning struct {
	Kind Kind
	Text string
	// Minor says that the cause is too small to change a conclusion.
	Minor bool
}

// New formats a warning of that kind.
func New(kind Kind, format string, args ...any) Warning {
	return Warning{Kind: kind, Text: fmt.Sprintf(format, args...)}
}

// MinorIf returns the warning, marked as minor if the condition holds.
func (w Warning) MinorIf(condition bool) Warning {
	w.Minor = condition
	return w
}

// OfKind returns a warning of that kind for each text.
func OfKind(kind Kind, texts []string) (warnings []Warning) {
	for _, text := range texts {
		warnings = append(warnings, Warning{Kind: kind, Text: text})
	}
	return warnings
}

// Texts returns the text of each warning.
func Texts(warnings []Warning) (texts []string) {
	for _, w := range warnings {
		texts = append(texts, w.Text)
	}
	return texts
}

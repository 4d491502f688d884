package nmfkit

import (
	"slices"

	"github.com/nmfkit/nmfkit/nmfkit/internal/warning"
)

// Warning is something about a model that deserves a second look.
type Warning struct {
	// Kind is for programs: it stays the same between releases, while the text may change.
	Kind WarningKind
	// Text says what was found, and what to try.
	Text string
	// Minor says that the cause is too small to change a conclusion, such as one negative
	// cell left by rounding. Displays list a minor warning without a banner.
	Minor bool
}

// WarningKind says what a [Warning] is about. Later releases may add kinds.
type WarningKind string

// The kinds of warning.
const (
	// WarnDoubtfulData is a warning that came with the data, or that concerns its rows or cells.
	WarnDoubtfulData = WarningKind(warning.DoubtfulData)
	// WarnMissingCells counts the cells that are NaN.
	WarnMissingCells = WarningKind(warning.MissingCells)
	// WarnNegativeCells counts the negative cells that were fitted as they are.
	WarnNegativeCells = WarningKind(warning.NegativeCells)
	// WarnSettings marks settings that are legal, but seldom what was meant.
	WarnSettings = WarningKind(warning.Settings)
	// WarnRank says that the rank that was found is in doubt, or repeats a warning of the [RankReport].
	WarnRank = WarningKind(warning.Rank)
	// WarnNotConverged says that the run met its limit of iterations, or was interrupted.
	WarnNotConverged = WarningKind(warning.NotConverged)
	// WarnEmptyComponent says that a component plays no part in the fit.
	WarnEmptyComponent = WarningKind(warning.EmptyComponent)
	// WarnUndetermined says that the observed cells do not determine the model.
	WarnUndetermined = WarningKind(warning.Undetermined)
	// WarnNotCached says that the cache could not be written.
	WarnNotCached = WarningKind(warning.NotCached)
	// WarnOther is the kind of the warnings in a file of format version 1, which saved no kinds.
	WarnOther = WarningKind(warning.Other)
)

// Warnings lists what deserves a second look, each with what to try.
func (m *Model) Warnings() []string { return slices.Clone(m.saved().Warnings) }

// WarningDetails returns the [Model.Warnings] with their kinds, in the same order.
func (m *Model) WarningDetails() (details []Warning) {
	for _, w := range m.saved().warnings() {
		details = append(details, Warning{WarningKind(w.Kind), w.Text, w.Minor})
	}
	return details
}

// HasWarning reports whether the model has a warning of that kind.
func (m *Model) HasWarning(kind WarningKind) bool {
	return slices.ContainsFunc(m.WarningDetails(), func(w Warning) bool { return w.Kind == kind })
}

// A warningTag is a warning without its text, which the saved format keeps in a list of its own.
type warningTag struct {
	Kind  warning.Kind
	Minor bool
}

func (r *record) warnings() []warning.Warning {
	warnings := warning.OfKind(warning.Other, r.Warnings)
	for i, tag := range r.WarningTags[:min(len(r.WarningTags), len(warnings))] {
		warnings[i].Kind, warnings[i].Minor = tag.Kind, tag.Minor
	}
	return warnings
}

// setWarnings replaces the record's warnings with the lists, joined.
func (r *record) setWarnings(lists ...[]warning.Warning) {
	r.Warnings, r.WarningTags = nil, nil
	for _, w := range slices.Concat(lists...) {
		r.addWarning(w)
	}
}

func (r *record) addWarning(w warning.Warning) {
	r.Warnings, r.WarningTags = append(r.Warnings, w.Text), append(r.WarningTags, warningTag{w.Kind, w.Minor})
}

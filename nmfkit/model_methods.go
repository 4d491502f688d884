package nmfkit

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
)

// MethodsText returns a paragraph for the methods section of a paper: the preparation, the version
// of nmfkit, the method, its settings and seed, how the rank was chosen, and how W and H are scaled.
// [Model.GoCode] has the same as a statement.
func (m *Model) MethodsText() string {
	if m.Rank() == 0 {
		return ""
	}
	r := m.record
	subject := "The data"
	if r.Info.Name != "" {
		subject += " (" + r.Info.Name + ")"
	}
	preparation := subject + " went through no preparation step in nmfkit."
	if len(r.Steps) > 0 {
		preparation = subject + " was prepared as follows: " + strings.Join(r.Steps.texts(), "; ") + "."
	}
	library := "(version not recorded)"
	if r.Provenance != nil {
		library = r.Provenance.Library
	}
	sentences := []string{
		preparation,
		fmt.Sprintf("The %d × %d matrix X was factored as X ≈ W·H, with W and H non-negative, by the method %s of nmfkit %s, under %s, with seed %d.",
			viewOf(r.W).Rows, viewOf(r.H).Cols, r.Method, library, lossInWords(r.Settings.Loss), r.Settings.Seed),
		r.settingsSentence(), m.gapsSentence(), m.rankSentence(), m.endingSentence(), r.scaleSentence(),
	}
	if m.HasUncertainty() {
		sentences = append(sentences, "The uncertainty of a component is the angle within which the true one lies about nine times in ten, if the rank is right.")
	}
	return strings.Join(slices.DeleteFunc(sentences, func(s string) bool { return s == "" }), " ")
}

func lossInWords(l Loss) string {
	words := map[Loss]string{
		Frobenius: "the squared error (Frobenius loss)", KL: "the generalized Kullback–Leibler divergence", ItakuraSaito: "the Itakura–Saito divergence",
	}
	return cmp.Or(words[l], "the β-divergence "+l.String())
}

// settingsSentence lists the parameters and settings that the other sentences do not state.
func (r *record) settingsSentence() string {
	var settings []string
	for _, key := range slices.Sorted(maps.Keys(r.Parameters)) {
		settings = append(settings, fmt.Sprintf("%s = %v", key, r.Parameters[key]))
	}
	for _, call := range r.setterCalls() {
		setter, _, _ := strings.Cut(call, "(")
		if setter != "Rank" && setter != "Loss" && setter != "Seed" {
			settings = append(settings, strings.ReplaceAll(call, "nmfkit.", ""))
		}
	}
	if settings == nil {
		return "All other settings were the defaults."
	}
	return "The other settings were the defaults, except for " + strings.Join(settings, ", ") + "."
}

func (m *Model) gapsSentence() string {
	switch {
	case m.record.Transform.Shrinkage != nil:
		return "Missing cells were left out of the loss, and the factors were shrunk as far as predicted held-out cells best."
	case m.HasWarning(WarnMissingCells):
		return "Missing cells were left out of the loss."
	}
	return ""
}

func (m *Model) rankSentence() string {
	r, opening := m.record, fmt.Sprintf("The rank, %d, was ", m.Rank())
	switch report := r.RankReport; {
	case report != nil && report.Low < report.High:
		return opening + fmt.Sprintf("estimated from the data (verdict: %v; plausible ranks: %d to %d).", report.Verdict, report.Low, report.High)
	case report != nil:
		return opening + fmt.Sprintf("estimated from the data (verdict: %v).", report.Verdict)
	case r.Settings.Rank != nil || r.Provenance != nil && r.Provenance.AtRank > 0:
		return opening + "set by the analyst."
	case r.Path != nil:
		return opening + fmt.Sprintf("chosen from the penalty path, at %s = %.4g.", r.Path.Parameter, r.Path.Chosen)
	}
	return opening + "a result of the method and its settings."
}

func (m *Model) endingSentence() string {
	ending := "The run did not converge"
	if m.Converged() {
		ending = "The run converged"
	}
	if m.Status() == Stalled {
		ending = "The run ended when its objective had almost stopped falling"
	}
	return fmt.Sprintf("%s, and the relative error ‖X − WH‖/‖X‖ was %.3g.", ending, m.RelativeError())
}

// scaleSentence reads the scale from the factors, so that it holds under every method and constraint.
func (r *record) scaleSentence() string {
	h := viewOf(r.H)
	learned := h.RowRange(min(max(r.Fixed, 0), h.Rows), h.Rows)
	switch {
	case rowsSumToOne(h):
		return "Each component (row of H) is scaled to a sum of 1, so the amounts in W carry the units of X."
	case rowsSumToOne(viewOf(r.W)):
		return "Each sample's amounts (row of W) sum to 1, so the components in H carry the units of X."
	case learned.Rows == 0:
		return "The components (rows of H) were all known, and keep the scale on which they were given."
	case rowsSumToOne(learned):
		return "The known components keep the scale on which they were given, and each other component (row of H) is scaled to a sum of 1."
	}
	return "W and H keep the scale that the method's constraints or the known values gave them."
}

// rowsSumToOne passes over rows that are all zero.
func rowsSumToOne(m kernel.Mat) bool {
	const maxRounding = 1e-6
	for i := range m.Rows {
		if sum := floats.Sum(m.Row(i)); sum != 0 && math.Abs(sum-1) > maxRounding {
			return false
		}
	}
	return true
}

package pipeline

import (
	"fmt"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/input"
	"github.com/nmfkit/nmfkit/nmfkit/internal/robust"
	"github.com/nmfkit/nmfkit/nmfkit/internal/warning"
)

// isRobust reports whether the fit discounts outliers: because the user said so, or because the
// rank estimate has found some, which a plain fit would chase.
func (r *Run) isRobust() bool {
	return r.Robust || r.FoundOutliers && r.Traits.Takes&fit.Reweighting != 0
}

// prepareReweighting finds the scale of the noise, and a pilot. From here until the fit ends, the
// job's problem is a cleaned one, so that no start or refinement sees the outliers.
func (r *Run) prepareReweighting() (err error) {
	observed := r.Job.Problem
	r.Reweighting, err = robust.Prepare(r.Job, func(cleaned fit.Problem) (fit.Factors, error) {
		job := r.Job
		job.Problem = cleaned
		return r.firstStart(job)
	})
	if err != nil {
		return err
	}
	r.Algorithm, r.pilot = r.Reweighting, r.Reweighting.Pilot
	r.Job.Problem = robust.Cleaned(observed, r.Reweighting.Outliers(r.pilot))
	return input.CheckCleanedSigns(r.Job.Problem, r.Place)
}

// outlierNotice says how many cells were discounted. That is a warning if the user did not ask for
// it, or if they are too many to be outliers, and otherwise a note.
func (r *Run) outlierNotice(outliers []robust.Cell, f fit.Factors) (notes []string, warnings []warning.Warning) {
	const maxOutlierShare = 0.1
	if len(outliers) == 0 {
		return []string{"no cell is far enough from the model to be discounted"}, nil
	}
	worst := outliers[0]
	for _, c := range outliers {
		if c.Weight < worst.Weight {
			worst = c
		}
	}
	p := r.Job.Problem
	share := float64(len(outliers)) / p.Observed()
	text := fmt.Sprintf("cells far from the model were discounted: %d (%.2g%%), the worst at %s. Outliers() lists them. "+
		"The relative error counts them, and would be %.3g without", len(outliers), 100*share,
		r.Place(worst.Row, worst.Column), robust.Cleaned(p, outliers).RelativeError(f))
	if r.Robust {
		notes = append(notes, text)
	} else {
		warnings = append(warnings, warning.New(warning.DoubtfulData, "%s. To fit them as they are, give a Rank", text))
	}
	if share > maxOutlierShare {
		advice := "raise the rank"
		if p.HasErrorBars {
			advice += ", or check that the standard deviations are not too small"
		}
		warnings = append(warnings, warning.New(warning.Settings, "%.0f%% of the cells were discounted, too many to be outliers: %s", 100*share, advice))
	}
	return notes, warnings
}

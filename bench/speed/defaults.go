package main

import (
	"fmt"
	"math"

	"github.com/nmfkit/nmfkit/bench/internal/scoring"
	"github.com/nmfkit/nmfkit/nmfkit"
)

func (b *bench) defaults() error {
	b.report.heading("Defaults against defaults")
	b.report.text("Each side is given only the rank and the loss, and chooses its own start and when to stop. " +
		"Under KL, scikit-learn must also be told to use multiplicative updates.")
	t := newTable("case", "threads", "their error", "our error", "ours over theirs", "their iterations", "our iterations", "scikit-learn", "nmfkit", "speed-up", "we pass their error after")
	err := forEach(b.cases, func(p problem) (err error) {
		for _, threads := range b.threads {
			races, passed := make([]race, b.starts), make([]float64, b.starts)
			for i := range races {
				races[i].Theirs, err = b.sklearn.withDefaults(p, threads, i, p.rank)
				if err != nil {
					return err
				}
				var model *nmfkit.Model
				model, races[i].Ours, err = p.fit(p.builder(), threads)
				if err != nil {
					return err
				}
				passed[i] = math.Inf(1)
				if slack := races[i].Theirs.Error / races[i].Ours.Error; slack >= 1 {
					passed[i] = model.Trace()[p.guessLength(model.Trace(), slack)-1].Elapsed.Seconds()
				}
			}
			h := heat{races: races}
			theirs, ours := races[0].Theirs, races[0].Ours // Repeats differ only in time.
			progress("%s, %s, defaults: %s", p.name, threadCount(threads), speedUp(h.speedUp()))
			t.row(p.String(), fmt.Sprint(threads), fmt.Sprintf("%.6g", theirs.Error), fmt.Sprintf("%.6g", ours.Error),
				fmt.Sprintf("%+.3f%%", 100*(ours.Error/theirs.Error-1)), fmt.Sprint(theirs.Iterations), fmt.Sprint(ours.Iterations),
				duration(h.theirSeconds()), duration(h.seconds()), speedUp(h.speedUp()), duration(scoring.Median(passed)))
		}
		return nil
	})
	b.report.table(t)
	return err
}

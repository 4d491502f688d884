package nmfkit

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/nmfkit/nmfkit/internal/errkind"
	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
)

// Entry is a builder in a comparison. With no Name, it goes by its method's. Where
// [Study.Over] supplies the data, the builder can begin as a zero Builder.
type Entry struct {
	Name    string
	Builder Builder
}

// Study describes a comparison. Like a [Builder], it is a value.
type Study struct {
	entries   []Entry
	seeds     int
	parameter string
	levels    []float64
	vary      func(b Builder, level float64, seed uint64) Builder
}

// Compare begins a comparison of several builders.
func Compare(entries ...Entry) Study { return Study{entries: slices.Clone(entries), seeds: 1} }

// Seeds fits each builder n times, with seeds that count up from its own. The default
// start barely depends on the seed: to compare over starts, set Init(Random).
func (s Study) Seeds(n int) Study {
	s.seeds = n
	return s
}

// Over repeats the comparison at each level of a parameter. Vary returns the builder
// for a level and a seed: b.Rank(int(level)), say, or b.On(noisy(level, seed)).
func (s Study) Over(parameter string, levels []float64, vary func(b Builder, level float64, seed uint64) Builder) Study {
	s.parameter, s.levels, s.vary = parameter, slices.Clone(levels), vary
	return s
}

// Comparison holds the outcome of every fit of a [Study].
type Comparison struct {
	// Names lists the entries.
	Names []string
	// Parameter and Levels are those of [Study.Over], if it was called.
	Parameter string
	Levels    []float64
	Outcomes  []Outcome
}

// Outcome is one fit of a comparison. A score that does not apply is NaN.
type Outcome struct {
	Name  string
	Level float64
	Seed  uint64
	Model *Model
	// Elapsed is the time of the fit, when it was made rather than read from the cache.
	Elapsed                 time.Duration
	RelativeError, RSquared float64
	// Accuracy scores the clusters against the data's true classes, and MeanAngle the
	// components against its true ones, in degrees.
	Accuracy, MeanAngle float64
}

// Run makes the fits, one after another so that their times compare.
func (s Study) Run() (*Comparison, error) { return s.RunContext(context.Background()) }

// RunContext is Run until ctx ends. With an error, it also returns the outcomes so far.
func (s Study) RunContext(ctx context.Context) (*Comparison, error) {
	c := &Comparison{Parameter: s.parameter, Levels: slices.Clone(s.levels)}
	if err := s.validate(); err != nil {
		return c, err
	}
	for _, entry := range s.entries {
		name := cmp.Or(entry.Name, entry.Builder.methodOrDefault().Algorithm(fit.Seal{}).Traits().Name)
		if slices.Contains(c.Names, name) {
			return c, errkind.Errorf(errkind.ErrSetting, "nmfkit: two entries are named %q: give each its own Name", name)
		}
		c.Names = append(c.Names, name)
	}
	levels := s.levels
	if s.vary == nil {
		levels = []float64{0}
	}
	for _, level := range levels {
		for run := range uint64(s.seeds) {
			for i, entry := range s.entries {
				o := Outcome{Name: c.Names[i], Level: level, Seed: entry.Builder.set.Seed + run}
				b := entry.Builder.Seed(o.Seed)
				if s.vary != nil {
					b = s.vary(b, level, o.Seed)
				}
				if err := o.fit(ctx, b); err != nil && s.vary != nil {
					return c, fmt.Errorf("%w (in the entry %q, at %s = %v)", err, o.Name, cmp.Or(s.parameter, "level"), level)
				} else if err != nil {
					return c, fmt.Errorf("%w (in the entry %q)", err, o.Name)
				}
				c.Outcomes = append(c.Outcomes, o)
			}
		}
	}
	return c, nil
}

func (s Study) validate() error {
	switch {
	case len(s.entries) == 0:
		return errkind.Errorf(errkind.ErrSetting, "nmfkit: there is nothing to compare: pass Compare at least one Entry")
	case (s.vary == nil) != (len(s.levels) == 0), s.vary == nil && s.parameter != "":
		return errkind.Errorf(errkind.ErrSetting, "nmfkit: Over needs at least one level, and a function")
	}
	for i, level := range s.levels {
		if math.IsNaN(level) || slices.Contains(s.levels[:i], level) {
			return errkind.Errorf(errkind.ErrSetting, "nmfkit: Over got the level %v: each must be a number, and come once", level)
		}
	}
	return atLeastOne("Seeds", &s.seeds)
}

func (o *Outcome) fit(ctx context.Context, b Builder) (err error) {
	o.Model, err = b.FitContext(ctx)
	if err != nil {
		return err
	}
	residuals, err := o.Model.Residuals()
	if err != nil {
		return err
	}
	o.Elapsed, o.RelativeError, o.RSquared = o.Model.record.Elapsed, o.Model.RelativeError(), residuals.RSquared
	o.Accuracy, o.MeanAngle = math.NaN(), math.NaN()
	truth := valueOr(o.Model.Info().Truth, Truth{})
	if len(truth.Classes) > 0 {
		o.Accuracy, err = Accuracy(o.Model.Clusters(), truth.Classes)
		if err != nil {
			return err
		}
	}
	if truth.H != nil {
		var matching Matching
		matching, err = Match(o.Model.record.H, truth.H)
		o.MeanAngle = matching.MeanAngle
	}
	return err
}

// String gives a table of the means over seeds.
func (c *Comparison) String() string {
	if c == nil {
		return "nmfkit: the comparison is nil: get one from Run; " + otherCellHint
	}
	var s strings.Builder
	table := tabwriter.NewWriter(&s, 0, 0, 2, ' ', 0)
	_, _ = fmt.Fprintf(table, "\t%s\trank\terror\tR²\taccuracy\tangle\tseconds", c.Parameter)
	for _, level := range c.Levels {
		for _, name := range c.Names {
			_, _ = fmt.Fprintf(table, "\n%s\t%g%s", name, level, c.means(name, level))
		}
	}
	for _, name := range c.Names {
		if len(c.Levels) == 0 {
			_, _ = fmt.Fprintf(table, "\n%s\t%s", name, c.means(name, 0))
		}
	}
	_ = table.Flush() // A strings.Builder does not fail.
	return s.String()
}

func (c *Comparison) means(name string, level float64) (cells string) {
	var sums [6]float64
	count := 0.0
	for _, o := range c.Outcomes {
		if o.Name == name && o.Level == level {
			count++
			for i, v := range [...]float64{float64(o.Model.Rank()), o.RelativeError, o.RSquared, o.Accuracy, o.MeanAngle, o.Elapsed.Seconds()} {
				sums[i] += v
			}
		}
	}
	for _, sum := range sums {
		cells += "\t" + strings.ReplaceAll(fmt.Sprintf("%.3g", sum/count), "NaN", "-")
	}
	return cells
}

package main

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/nmfkit/nmfkit/bench/internal/mixtures"
	"github.com/nmfkit/nmfkit/bench/internal/peers"
	"github.com/nmfkit/nmfkit/bench/internal/scoring"
	"github.com/nmfkit/nmfkit/nmfkit"
)

// A shapedGroup is mixtures whose amounts are unimodal, and may sum to 1.
type shapedGroup struct {
	name               string
	unimodal, sumToOne bool
	members            []mixture
}

func (g shapedGroup) constrain(b nmfkit.Builder) nmfkit.Builder {
	if g.sumToOne {
		b = b.SumToOne()
	}
	return b.Unimodal(g.unimodal, false)
}

func generatedGroups(o options) []shapedGroup {
	repeat := func(generate func(r *rand.Rand) mixture) (members []mixture) {
		for n := range uint64(o.repeats) {
			members = append(members, generate(generator(o.seed+n)))
		}
		return members
	}
	eluting := func(separation, noise float64) shapedGroup {
		name := fmt.Sprintf("elution, peaks %g widths apart, %g%% noise", separation, 100*noise)
		return shapedGroup{name, true, false, repeat(func(r *rand.Rand) mixture { return elution(r, separation, evenNoise(noise)) })}
	}
	return []shapedGroup{
		eluting(2, 0.01), eluting(1.2, 0.002), eluting(1.2, 0.02),
		{"reactions A → B → C, 0.5% noise", true, true, repeat(func(r *rand.Rand) mixture { return reaction(r, evenNoise(0.005)) })},
	}
}

func kineticsGroup() (shapedGroup, error) {
	set, err := mixtures.Named("ir-kinetics-sim")
	return shapedGroup{"`" + set.Name + "`", true, true, []mixture{{set.X, set.W, set.H}}}, err
}

func meanAngle(b nmfkit.Builder, m mixture) (float64, error) {
	model, err := b.On(m.x).Rank(m.rank()).Fit()
	if err != nil {
		return 0, err
	}
	matching, err := nmfkit.Match(model.H(), m.h)
	return matching.MeanAngle, err
}

func printShapes(o options) error {
	kinetics, err := kineticsGroup()
	if err != nil {
		return err
	}
	scoring.PrintHeader("Data", "`Rank(k)`", "`Unmix`", "With the constraints", "pyMCR with them", "pyMCR, 200 iterations")
	for _, g := range append(generatedGroups(o), kinetics) {
		var base nmfkit.Builder
		columns := make([][]float64, 3)
		for column, b := range []nmfkit.Builder{base, base.Method(nmfkit.Unmix{}), g.constrain(base)} {
			for _, m := range g.members {
				angle, err := meanAngle(b, m)
				if err != nil {
					return err
				}
				columns[column] = append(columns[column], angle)
			}
		}
		others, err := anglesOfPyMCR(o.python, g)
		if err != nil {
			return err
		}
		fmt.Printf("| %s |", g.name)
		for _, angles := range slices.Concat(columns, others) {
			fmt.Printf(" %.1f° |", scoring.Mean(angles))
			if o.verbose {
				fmt.Printf(" %.1f\n", angles)
			}
		}
		fmt.Println()
	}
	return nil
}

// anglesOfPyMCR returns each member's angle under pyMCR's default limits, and under patient ones.
func anglesOfPyMCR(python string, g shapedGroup) ([][]float64, error) {
	if python == "" {
		return nil, nil
	}
	var problems []peers.Problem
	for _, m := range g.members {
		problems = append(problems, peers.Problem{X: m.x, Rank: m.rank(), Unimodal: g.unimodal, SumToOne: g.sumToOne})
	}
	columns := make([][]float64, 2)
	for column, peer := range []string{"pyMCR", "patient pyMCR"} {
		found, err := peers.Components(python, peer, problems)
		if err != nil {
			return nil, err
		}
		for i, m := range g.members {
			matching, err := nmfkit.Match(found[i], m.h)
			if err != nil {
				return nil, fmt.Errorf("pyMCR on %s: %w", g.name, err)
			}
			columns[column] = append(columns[column], matching.MeanAngle)
		}
	}
	return columns, nil
}

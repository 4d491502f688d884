// Command rank scores the rank estimate, and each diagnostic by itself, on data of
// known rank. It prints the tables of docs/rank.md.
package main

import (
	"errors"
	"flag"
	"fmt"
	"log"
	"regexp"
	"slices"

	"github.com/nmfkit/nmfkit/bench/internal/mixtures"
	"github.com/nmfkit/nmfkit/nmfkit"
)

// An outcome is a trial with its report, and the vote of each diagnostic by name.
type outcome struct {
	trial
	report *nmfkit.RankReport
	votes  map[string]int
}

func main() {
	seed := flag.Uint64("seed", 300, "selects the draws; the rule's constants were chosen on seeds up to 300")
	only := flag.String("only", "", "a regular expression for the families or the sources to run")
	rivals := flag.Bool("rivals", false, "also score the diagnostics that the rule does not always run, which takes far longer")
	verbose := flag.Bool("v", false, "print the curves of each miss")
	flag.Parse()
	wanted, err := regexp.Compile(*only)
	if err != nil {
		log.Fatal(err)
	}
	known, err := fromMixtures(*seed)
	if errors.Is(err, mixtures.ErrNoFolder) {
		log.Printf("the mixtures of known make-up are left out: %v", err)
	} else if err != nil {
		log.Fatal(err)
	}
	var outcomes []outcome
	for _, t := range slices.Concat(generated(*seed), fromPapers(*seed), known) {
		if !wanted.MatchString(t.family) && !wanted.MatchString(string(t.source)) {
			continue
		}
		o, err := run(t, *rivals)
		if err != nil {
			log.Fatalf("%s, %s: %v", t.family, t.name, err)
		}
		outcomes = append(outcomes, o)
		if *verbose && !o.right() {
			describe(o)
		}
	}
	printSources(outcomes)
	printSets(outcomes)
	printFamilies(outcomes)
	printDiagnostics(outcomes)
	printTargets(outcomes)
}

func run(t trial, rivals bool) (o outcome, err error) {
	b := nmfkit.New(t.x).Seed(t.seed)
	o = outcome{trial: t, votes: map[string]int{}}
	var extras []nmfkit.Extra
	if rivals && o.hasRank() {
		extras = []nmfkit.Extra{nmfkit.ConsensusScores, nmfkit.ShuffledBaseline}
		for name, method := range map[string]nmfkit.Method{"sum-of-norms path": nmfkit.SumOfNorms{}, "group-sparse path": nmfkit.GroupSparse{}} {
			model, _ := b.Method(method).MaxRank(20).MaxIter(1).Fit() // One that fails has rank 0, a miss.
			o.votes[name] = model.Rank()
		}
	}
	o.report, err = b.Extras(extras...).EstimateRank()
	if err != nil {
		return o, err
	}
	for _, d := range o.report.Diagnostics {
		if _, asked := o.votes[d.Name]; !asked {
			o.votes[d.Name] = d.Vote
		}
	}
	return o, nil
}

func describe(o outcome) {
	fmt.Printf("%s, %s: want %d to %d, easy %t\n  got %d (%d to %d), %v: %s %q\n", o.family, o.name, o.low, o.high, o.easy,
		o.report.Rank, o.report.Low, o.report.High, o.report.Verdict, o.report.Reason, o.report.Warnings)
	for _, d := range o.report.Diagnostics {
		fmt.Printf("  %-10.10s %2d %.3g\n", d.Name, d.Vote, d.Values)
	}
}

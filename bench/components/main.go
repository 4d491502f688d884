// Command components scores how near each method comes to the true components, and how often the
// truth lies within the stated uncertainty. It prints the tables of docs/components.md.
package main

import (
	"flag"
	"fmt"
	"log"
	"regexp"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/bench/internal/mixtures"
	"github.com/nmfkit/nmfkit/datasets"
	"github.com/nmfkit/nmfkit/nmfkit"
)

// A mixture is data with its true factors. W may be nil.
type mixture struct {
	group, name string
	x, w, h     *mat.Dense
}

// The groups that are not generated.
const (
	publicGroup = "public"
	sceneGroup  = "scenes"
)

func (m mixture) rank() int { return m.h.RawMatrix().Rows }

func (m mixture) isGenerated() bool { return m.group != publicGroup && m.group != sceneGroup }

// An outcome holds a mixture's score by the name of each method.
type outcome struct {
	mixture
	scores map[string]score
}

func main() {
	seed := flag.Uint64("seed", 3, "selects the generated mixtures; seeds 1 and 2 helped to choose the constants")
	only := flag.String("only", "", "a regular expression for the mixtures to run, by name or group")
	skip := flag.String("skip", "^$", "a regular expression for the methods to leave out")
	python := flag.String("python", "", "a Python with scikit-learn and pyMCR; without it they are left out")
	repeats := flag.Int("repeats", 7, "how often to time each fit for the table of costs; 0 leaves it out")
	verbose := flag.Bool("v", false, "list each generated mixture too")
	flag.Parse()
	if err := run(*seed, *only, *skip, *python, *repeats, *verbose); err != nil {
		log.Fatal(err)
	}
}

func run(seed uint64, only, skip, python string, repeats int, verbose bool) error {
	wanted, err := regexp.Compile(only)
	if err != nil {
		return err
	}
	skipped, err := regexp.Compile(skip)
	if err != nil {
		return err
	}
	all, err := allMixtures(seed)
	if err != nil {
		return err
	}
	all = slices.DeleteFunc(all, func(m mixture) bool { return !wanted.MatchString(m.name) && !wanted.MatchString(m.group) })
	outcomes := make([]outcome, len(all))
	for i, m := range all {
		outcomes[i] = outcome{m, map[string]score{}}
	}
	var names []string
	for _, peer := range peerNames {
		if python != "" && !skipped.MatchString(peer) {
			if err := scorePeer(python, peer, outcomes); err != nil {
				return err
			}
			names = append(names, peer)
		}
	}
	for _, own := range methods {
		if skipped.MatchString(own.name) {
			continue
		}
		for _, o := range outcomes {
			o.scores[own.name], err = own.score(o.mixture)
			if err != nil {
				return fmt.Errorf("%s on %s: %w", own.name, o.name, err)
			}
		}
		names = append(names, own.name)
	}
	printAngles(names, outcomes, verbose)
	printCoverage(names, outcomes)
	return printCosts(repeats)
}

func allMixtures(seed uint64) ([]mixture, error) {
	all, err := generated(seed)
	if err != nil {
		return nil, err
	}
	sets, err := mixtures.All()
	if err != nil {
		return nil, err
	}
	for _, set := range sets {
		if set.H != nil {
			all = append(all, mixture{publicGroup, set.Name, set.X, set.W, set.H})
		}
	}
	for _, load := range []func() (*nmfkit.Data, error){datasets.Jasper, datasets.Samson} {
		scene, err := load()
		if err != nil {
			return nil, err
		}
		// A scene's true abundances leave out its shading, so they are not its W.
		all = append(all, mixture{sceneGroup, scene.Info().Name, mat.DenseCopyOf(scene), nil, scene.Info().Truth.H})
	}
	return all, nil
}

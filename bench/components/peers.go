package main

import (
	"fmt"

	"github.com/nmfkit/nmfkit/bench/internal/peers"
	"github.com/nmfkit/nmfkit/nmfkit"
)

var peerNames = []string{"scikit-learn", "pyMCR"}

// scorePeer has Python fit every mixture, and scores the components that come back.
func scorePeer(python, peer string, outcomes []outcome) error {
	problems := make([]peers.Problem, len(outcomes))
	for i, o := range outcomes {
		problems[i] = peers.Problem{X: o.x, Rank: o.rank()}
	}
	found, err := peers.Components(python, peer, problems)
	if err != nil {
		return err
	}
	for i, o := range outcomes {
		matching, err := nmfkit.Match(found[i], o.h)
		if err != nil {
			return fmt.Errorf("%s on %s: %w", peer, o.name, err)
		}
		o.scores[peer] = score{errors: matching.Angles}
	}
	return nil
}

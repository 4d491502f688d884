package nmfkit

import (
	"fmt"
	"slices"
)

// ComponentNames returns a name for each component: that of its row of [Builder.Fix] if
// it has one, and otherwise such as "component 2".
func (m *Model) ComponentNames() []string {
	if names := m.saved().ComponentNames; names != nil {
		return slices.Clone(names)
	}
	return completeNames(nil, m.Rank())
}

// completeNames names k components, of which the first may have names of their own.
func completeNames(own []string, k int) (names []string) {
	for j := range k {
		if j < len(own) && own[j] != "" {
			names = append(names, own[j])
		} else {
			names = append(names, fmt.Sprint("component ", j))
		}
	}
	return names
}

package simplex

// Project replaces y with the nearest point of the simplex, which is max(y − θ, 0).
// It needs no sort: θ rises to its value as the entries below it are left out
// (Michelot's method).
func Project(y []float64) {
	top := y[0]
	for _, v := range y {
		if v > top {
			top = v
		}
	}
	// Measured from the largest entry, θ is at least −1, and huge entries keep their digits.
	theta := -1.0
	for before := len(y) + 1; ; {
		sum, count := 0.0, 0
		for _, v := range y {
			v -= top
			if v > theta {
				sum, count = sum+v, count+1
			}
		}
		if count >= before {
			break
		}
		theta, before = (sum-1)/float64(count), count
	}
	for j, v := range y {
		y[j] = max(v-top-theta, 0)
	}
}

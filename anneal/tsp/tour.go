package tsp

// A Tour is the state of an annealer: a cyclic order of the cities of one [Problem], which
// [Problem.Order] reads out.
type Tour struct {
	order    []int32 // the city at each place
	place    []int32 // of each city
	backward bool    // the tour runs down order and not up it
}

// next returns the city after the given one, or before it.
func (t *Tour) next(city int32, forwards bool) int32 {
	step := int32(1)
	if forwards == t.backward {
		step = -1
	}
	return t.order[t.wrap(t.place[city]+step)]
}

// wrap brings a place that is less than one lap out back into range.
func (t *Tour) wrap(place int32) int32 {
	n := int32(len(t.order))
	if place < 0 {
		return place + n
	} else if place >= n {
		return place - n
	}
	return place
}

// legs returns how many lead from one city to another, in a direction.
func (t *Tour) legs(from, to int32, forwards bool) int32 {
	if forwards == t.backward {
		from, to = to, from
	}
	return t.wrap(t.place[to] - t.place[from])
}

// reverse turns round the stretch from one city to another. If the rest of the tour is shorter
// it turns that instead, and then the whole.
func (t *Tour) reverse(from, to int32, forwards bool) {
	if forwards == t.backward {
		from, to = to, from
	}
	i, j, n := t.place[from], t.place[to], int32(len(t.order))
	count := t.wrap(j-i) + 1
	if 2*count > n {
		i, j, count, t.backward = t.wrap(j+1), t.wrap(i-1), n-count, !t.backward
	}
	for range count / 2 {
		t.exchange(i, j)
		i, j = t.wrap(i+1), t.wrap(j-1)
	}
}

func (t *Tour) exchange(i, j int32) {
	a, b := t.order[i], t.order[j]
	t.order[i], t.order[j], t.place[a], t.place[b] = b, a, j, i
}

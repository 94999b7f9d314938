package potts

import (
	"math"

	"github.com/mcmc/mcmc/internal/accept"
)

// A bond is satisfied if its sites agree or differ as its weight favours. Each satisfied bond is tied with
// probability 1 − exp(−|strength|), and given the ties, any recolouring that keeps them satisfied is as
// likely as any other, but for the field (Edwards and Sokal 1988).

// ties draws whether bond k is tied, given whether its sites agree.
func (c *Chain) ties(k int32, agree bool) bool {
	strength := c.m.bond * c.m.g.weight(k)
	return agree == (strength > 0) && c.r.ExpFloat64() < math.Abs(strength)
}

func (c *Chain) swendsenWang() {
	// Each site points to an earlier one of its cluster, or to itself if it is the first.
	g, x, parent := c.m.g, c.x, c.sites
	first := func(i int32) int32 {
		for parent[i] != i {
			parent[i] = parent[parent[i]]
			i = parent[i]
		}
		return i
	}
	for i := range int32(len(x)) {
		parent[i] = i
		mine := i
		for k := g.start[i]; k < g.start[i+1]; k++ {
			if j := g.neighbours[k]; j < i && c.ties(k, x[i] == x[j]) {
				theirs := first(j)
				parent[max(mine, theirs)] = min(mine, theirs)
				mine = min(mine, theirs)
			}
		}
	}
	for i, p := range parent {
		parent[i] = parent[p]
	}
	if c.m.colours == 2 {
		c.flipClusters()
		return
	}
	for i, p := range parent {
		if x[i] = x[p]; int(p) == i {
			x[i] = uint8(c.r.IntN(c.m.colours))
		}
	}
}

// flipClusters flips each cluster as a whole or not, by a heat bath in the field. The first site of a
// cluster comes before the rest, so its entry in sites can pass the decision on.
func (c *Chain) flipClusters() {
	x, cluster, rises := c.x, c.sites, c.logWeights
	if c.m.lift != 0 {
		clear(rises)
		for i, first := range cluster {
			rises[first] += c.m.lift * (1 - 2*float64(x[i]))
		}
	}
	for i, first := range cluster {
		if int(first) == i {
			chance := 0.5
			if c.m.lift != 0 {
				chance = 1 / (1 + math.Exp(-rises[i]))
			}
			cluster[i] = int32(one(c.r.Float64() < chance))
		}
		x[i] ^= uint8(cluster[first])
	}
}

func (c *Chain) wolff() {
	visited := 0
	// One cluster in 16 is left out, or a chain whose every cluster flips could be periodic.
	for range c.clusters {
		if c.r.IntN(16) > 0 {
			visited += c.recolourCluster()
		}
	}
	if c.tuning > 0 {
		c.tuning--
		c.size += (float64(visited)/float64(c.clusters) - c.size) / 8
		c.clusters = int(math.Round(float64(len(c.x)) / max(c.size, 1)))
	}
}

// recolourCluster grows a cluster, offers it a new colour, and returns its size.
func (c *Chain) recolourCluster() int {
	g, x := c.m.g, c.x
	seed := int32(c.r.IntN(len(x)))
	change := x[seed] ^ c.otherColour(x[seed])
	cluster := append(c.sites[:0], seed)
	c.joined[seed] = true
	up := 0
	for n := 0; n < len(cluster); n++ {
		i := cluster[n]
		up += int(x[i])
		for k := g.start[i]; k < g.start[i+1]; k++ {
			if j := g.neighbours[k]; !c.joined[j] && c.ties(k, x[i] == x[j]) {
				c.joined[j], cluster = true, append(cluster, j)
			}
		}
	}
	if c.m.lift != 0 && !accept.Test(c.r.Float64(), c.m.lift*float64(len(cluster)-2*up)) {
		change = 0
	}
	for _, i := range cluster {
		x[i], c.joined[i] = x[i]^change, false
	}
	return len(cluster)
}

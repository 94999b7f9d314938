package potts

import (
	"math"
	"math/bits"

	"github.com/mcmc/mcmc/internal/accept"
)

// A bond is satisfied if its sites agree or differ as its weight favours. Each satisfied bond
// is tied with probability 1 − exp(−|strength|), and given the ties, any recolouring that keeps
// them satisfied is as likely as any other, but for the field (Edwards and Sokal 1988).

// coins returns a word whose first n bits, for n up to 32, say whether the bonds from k on are
// to be tied if they are satisfied, and another whose bits say whether those bonds are
// satisfied by differing.
func (c *Chain) coins(k int32, n int) (tied, repels uint64) {
	if weights := c.m.g.weights; weights != nil {
		for i, w := range weights[k:][:n] {
			strength := c.m.bond * w
			tied, repels = tied|uint64(one(c.r.ExpFloat64() < math.Abs(strength)))<<i, repels|uint64(one(strength < 0))<<i
		}
		return tied, repels
	}
	if c.spare < n {
		c.tossed, c.spare = c.toss(), 64
	}
	tied = c.tossed
	c.tossed, c.spare = c.tossed>>(n&63), c.spare-n
	return tied, -uint64(one(c.m.bond < 0))
}

// toss returns 64 independent bits that are each 1 with the chance of tying a bond of weight 1.
// It compares random numbers with the chance as a [Checkerboard] does.
func (c *Chain) toss() (ones uint64) {
	for open, digits := ^uint64(0), c.m.tieChance; open != 0 && digits != 0; digits <<= 1 {
		differs := c.r.Uint64() & open
		open, ones = open^differs, ones|differs&-(digits>>63)
	}
	return ones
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
		for k, end := g.start[i], g.start[i+1]; k < end; k += 32 {
			near := g.neighbours[k:min(k+32, end)]
			tied, repels := c.coins(k, len(near))
			var earlier, agree uint64
			for n, j := range near {
				earlier, agree = earlier|uint64(one(j < i))<<(n&63), agree|uint64(one(x[j] == x[i]))<<(n&63)
			}
			for tied &= earlier & (agree ^ repels); tied != 0; tied &= tied - 1 {
				j := near[bits.TrailingZeros64(tied)]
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

// flipClusters flips each cluster as a whole or not, by a heat bath in the field. The first
// site of a cluster comes before the rest, so its entry in sites can pass the decision on.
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
	cluster, joined, size, up := c.sites[:len(x)+1], c.joined, 1, 0
	cluster[0], joined[seed] = seed, 1
	for n := 0; n < size; n++ {
		i := cluster[n]
		colour := x[i]
		up += int(colour)
		for k, end := g.start[i], g.start[i+1]; k < end; k += 32 {
			near := g.neighbours[k:min(k+32, end)]
			tied, repels := c.coins(k, len(near))
			for _, j := range near { // without a branch: every neighbour is written down, and kept if it joins
				joins := uint8(tied) & (uint8(one(x[j] == colour)) ^ uint8(repels)) &^ joined[j] & 1
				cluster[size], joined[j], size = j, joined[j]|joins, size+int(joins)
				tied, repels = tied>>1, repels>>1
			}
		}
	}
	cluster = cluster[:size]
	if c.m.lift != 0 && !accept.Test(c.r.Float64(), c.m.lift*float64(len(cluster)-2*up)) {
		change = 0
	}
	for _, i := range cluster {
		x[i], c.joined[i] = x[i]^change, 0
	}
	return len(cluster)
}

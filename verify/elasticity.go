package verify

import (
	"math"
	"slices"
)

// elasticitySlack is the error allowed in an elasticity, which comes from two iterations.
const elasticitySlack = 10 * solveSlack

// checkElasticities follows checkEigenvector. With v for the vector, the sensitivities must be uᵢvⱼ for an
// eigenvector u from the other side, with uᵀv = 1. Each row's sensitivities tell uᵢ, so u need not be listed.
func (c *checker) checkElasticities() error {
	if c.doc.Elasticities == nil {
		return nil
	}
	if !c.doc.Converged {
		return wrong("elasticities", "they need a vector that converged")
	}
	sensitivities, err := c.readSensitivities()
	if err != nil {
		return err
	}
	v, err := c.readVector("vector", c.doc.Vector)
	if err != nil {
		return err
	}
	_, inBasic, err := c.distinct("basic_set", c.doc.BasicSet)
	if err != nil {
		return err
	}
	// products holds uᵢvᵢ, and inflows (uᵀA)ⱼvⱼ.
	products, inflows := make([]float64, len(v)), make([]sum, len(v))
	for i := range c.names {
		if products[i], err = c.productOfRow(i, sensitivities, v, inBasic); err != nil {
			return err
		}
		for e := range c.modes[0].row(int32(i)) {
			inflows[e.other].add(sensitivities[e.at] * e.weight)
		}
	}
	var total sum
	for i, name := range c.names {
		total.add(products[i])
		if allowed := inflows[i].slack(elasticitySlack) + c.rhoError + underflow; !(math.Abs(inflows[i].value-c.doc.Rho*products[i]) <= allowed) {
			return wrong("elasticities", "the sensitivities at %q are not those of an eigenvector", name)
		}
	}
	// A basic set without a cycle has no entries to tell its vector.
	if total.value == 0 && c.doc.Rho == 0 && len(c.doc.BasicSet) <= 1 || math.Abs(total.value-1) <= elasticitySlack {
		c.established("The sensitivities and elasticities are those of the basic set's radius.")
		return nil
	}
	return wrong("elasticities", "the sensitivities are %v times what they should be", total.value)
}

// underflow is a size below which a product may have lost its digits.
const underflow = 1e-280

// readSensitivities returns the sensitivity of each entry, by its place. It checks the list's order, and each elasticity beside its sensitivity.
func (c *checker) readSensitivities() ([]float64, error) {
	const unlisted = -1
	m := c.modes[0]
	all := slices.Repeat([]float64{unlisted}, len(m.others))
	at := func(row, other int32) *float64 { return &all[m.only(row, other).at] }
	for k, item := range c.doc.Elasticities {
		row, other, err := c.locate("elasticities", item.From, item.To)
		if err != nil {
			return nil, err
		}
		if !m.has(row, other) || *at(row, other) != unlisted || !(item.Sensitivity >= 0) {
			return nil, wrong("elasticities", "%s needs to be an edge, with one sensitivity of 0 or more", c.edge(row, other))
		}
		want := 0.0
		if c.doc.Rho != 0 {
			want = item.Sensitivity * m.only(row, other).weight / c.doc.Rho
		}
		if !(math.Abs(item.Elasticity-want) <= boundSlack*math.Abs(want)+underflow) {
			return nil, wrong("elasticities", "the sensitivity of %s makes its elasticity %v, not %v", c.edge(row, other), want, item.Elasticity)
		}
		if k > 0 && item.Elasticity > c.doc.Elasticities[k-1].Elasticity {
			return nil, wrong("elasticities", "%s is out of order", c.edge(row, other))
		}
		*at(row, other) = item.Sensitivity
		if c.doc.Options.Undirected && row != other {
			*at(row, other), *at(other, row) = item.Sensitivity/2, item.Sensitivity/2
		}
	}
	for i, e := range m.all {
		if all[e.at] == unlisted {
			return nil, wrong("elasticities", "%s is missing", c.edge(int32(i), e.other))
		}
	}
	return all, nil
}

// productOfRow returns uᵢvᵢ, once all sensitivities of row i agree on it.
func (c *checker) productOfRow(i int, sensitivities []float64, v vector, inBasic []bool) (product float64, err error) {
	row, largest := c.modes[0].row(int32(i)), 0.0
	for e := range row {
		if sensitivities[e.at] > largest && inBasic[i] && inBasic[e.other] {
			product, largest = share(sensitivities[e.at], v[i], v[e.other]), sensitivities[e.at]
		}
	}
	for e := range row {
		want := 0.0
		if inBasic[i] && inBasic[e.other] {
			want = share(product, v[e.other], v[i])
		}
		if !(math.Abs(sensitivities[e.at]-want) <= elasticitySlack*want+underflow) && (product > underflow || want == 0) {
			return 0, wrong("elasticities", "the sensitivity of %s is %v, but the rest of its row makes it %v", c.edge(int32(i), e.other), sensitivities[e.at], want)
		}
	}
	return product, nil
}

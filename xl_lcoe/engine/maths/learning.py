"""Learning curves with one or two factors (textbook, section 4.4)."""

import numpy as np

from ..arguments.declare import checked
from ..arguments.kinds import Cases, OptionalCases, OptionalSeries, Series
from ..errors import InputError, RangeError, refuse
from ..results.records import LearningFit
from ..values import Number


@checked(single=True)
def learn_fit(cumulative: Series, cost: Series, knowledge: OptionalSeries = None) -> LearningFit:
    """Fit a learning curve by least squares on logarithms, with one factor or two.

    A learning rate is 1 - 2^elasticity. Textbook, eqs. 4.11 to 4.16.
    """
    factors = {"cumulative": cumulative}
    if knowledge is not None:
        factors["knowledge"] = knowledge
    for name, values in factors.items():
        if values.size != cost.size:
            raise InputError(f"{name} has {values.size} values and cost {cost.size}: must be equal")

    # ln cost = ln constant + Σ elasticity · ln factor. Taking out the means removes the constant.
    log_factors, log_cost = np.log(np.column_stack(list(factors.values()))), np.log(cost)
    x_mean, y_mean = log_factors.mean(axis=0), log_cost.mean()
    x, y = log_factors - x_mean, log_cost - y_mean
    if np.linalg.matrix_rank(x, tol=1e-9) < len(factors):
        raise RangeError(
            f"{' and '.join(factors)} cannot explain cost: there are too few different points,"
            " or one factor is a power of the other"
        )
    inverse = np.linalg.pinv(x)
    elasticities = inverse @ y
    constant = np.exp(y_mean - x_mean @ elasticities)
    if not 0 < constant < np.inf:
        name, values = min(factors.items(), key=lambda factor: np.ptp(np.log(factor[1])))
        raise RangeError(
            f"{name} runs only from {values.min():g} to {values.max():g}, too little to explain the"
            " cost: it must be an amount that has built up, and not a year"
        )

    residual = ((y - x @ elasticities) ** 2).sum()
    degrees_of_freedom = cost.size - len(factors) - 1
    errors: dict[str, float] = {}
    if degrees_of_freedom:
        variances = residual / degrees_of_freedom * (inverse**2).sum(axis=1)
        errors = dict(zip(factors, np.sqrt(variances), strict=True))
    research = None if knowledge is None else elasticities[1]
    return LearningFit(
        elasticity=elasticities[0],
        learning_rate=1 - 2 ** elasticities[0],
        standard_error=errors.get("cumulative"),
        research_elasticity=research,
        research_rate=None if research is None else 1 - 2**research,
        research_standard_error=errors.get("knowledge"),
        r_squared=1 - residual / (y @ y) if np.ptp(cost) else None,
        constant=constant,
    )


@checked()
def learn_cost(
    base_cost: Cases,
    base_cumulative: Cases,
    cumulative: Cases,
    learning_rate: Cases,
    base_knowledge: OptionalCases = None,
    knowledge: OptionalCases = None,
    research_rate: Cases = 0,
) -> Number:
    """Unit cost projected along a learning curve. Textbook, eqs. 4.11 and 4.14."""
    cost = base_cost * (1 - learning_rate) ** np.log2(cumulative / base_cumulative)
    if base_knowledge is None and knowledge is None:
        reason = "needs base_knowledge and knowledge"
        refuse(research_rate != 0, "research_rate", research_rate, reason)
        return cost
    if base_knowledge is None or knowledge is None:
        raise InputError("base_knowledge and knowledge go together: give both or neither")
    return cost * (1 - research_rate) ** np.log2(knowledge / base_knowledge)

"""Bank-clustered inference that keeps its size when banks are few.

The usual clustered errors, which are what linearmodels offers, are too small with a dozen banks, and
joint tests on them reject far too often. This is the bias-reduced (CR2) covariance of Bell and
McCaffrey, tested against R's clubSandwich, with Satterthwaite's degrees of freedom for one
coefficient and a wild cluster bootstrap for several.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from riskmodels.arrays import Booleans, Floats, Integers
from riskmodels.panel.results import HypothesisTest, Reason, Refusal, refused_test, two_sided_t

# CR2 cannot see the variance of what one bank alone determines. It must see this share of the total.
_MIN_VISIBLE_SHARE = 0.9
# With fewer banks there are too few patterns of signs for a bootstrap p-value to fall below 0.05.
_MIN_BOOTSTRAP_BANKS = 6
_DRAWS, _DRAWS_AT_ONCE = 4096, 256
_ROUNDING = 1e-10


class ClusteredRegression:
    """Least squares of y on a design X of full rank, with errors correlated within banks.

    With H the hat matrix, e the residuals and M = (X'X)^-1, the covariance of the coefficients is

        M [ sum over banks of X_g' A_g e_g e_g' A_g X_g ] M,    A_g = (I - H_gg)^(-1/2).

    For fixed or random effects, pass y and X with the bank means, or their share, taken out.
    `inverse_moments` is M, which times the error variance is the classical covariance.
    """

    def __init__(self, y: Floats, design: Floats, banks: Integers) -> None:
        q, r = np.linalg.qr(design)
        self._r_inverse = np.linalg.inv(r)
        self._rotated: Floats = q.T @ y
        residuals = y - q @ self._rotated
        self.residual_squares = float(residuals @ residuals)
        self.coefficients: Floats = self._r_inverse @ self._rotated
        self.inverse_moments: Floats = self._r_inverse @ self._r_inverse.T
        self._negligible = max(_ROUNDING * self.residual_squares, _ROUNDING**2 * float(y @ y))

        # As X = QR gives A_g Q_g = Q_g (I - Q_g'Q_g)^(-1/2), no matrix is as large as a bank's rows.
        self._grams, self._scores = _sums_by_bank(q, residuals, banks)
        leverage, vectors = np.linalg.eigh(self._grams)
        room = 1 - leverage
        inflation = np.where(room > _ROUNDING, np.maximum(room, _ROUNDING) ** -0.5, 0.0)
        self._adjustments = (vectors * inflation[:, None, :]) @ vectors.mT

    def t_test(self, name: str, term: int) -> tuple[float | None, HypothesisTest]:
        """The standard error of one coefficient, and the two-sided test that it is zero.

        The degrees of freedom are tr(P)^2 / tr(P^2), where P is the covariance of the banks' terms
        in the sum above when the errors are independent.
        """
        contrast = self._contrasts([term])
        weights = self._adjustments @ contrast
        projected = self._grams @ weights
        if refusal := self._obstacle(weights, projected):
            return None, HypothesisTest(name, refusal=refusal)
        weights, projected = weights[:, :, 0], projected[:, :, 0]
        lengths = np.sum(projected**2, axis=1)
        diagonal = np.sum(weights * projected, axis=1) - lengths
        off_diagonal_squares = np.sum((projected.T @ projected) ** 2) - lengths @ lengths
        df = float(diagonal.sum() ** 2 / (diagonal @ diagonal + off_diagonal_squares))

        row = self._r_inverse[term]
        error = float(np.linalg.norm(np.sum(self._scores * weights, axis=1)) * np.linalg.norm(row))
        t = float(row @ self._rotated) / error
        return error, two_sided_t(name, t, df)

    def joint_test(self, name: str, terms: Sequence[int]) -> HypothesisTest:
        """Wald's statistic that `df` coefficients are all zero, with a bootstrap p-value.

        The model is fitted without them, each bank's residuals keep or change their sign together, and
        the p-value is the share of such samples whose statistic is as large. Up to 13 banks every
        pattern of signs is used; beyond that a fixed set of 4,096, so the result is reproducible.
        """
        n_banks, needed = len(self._grams), max(len(terms) + 2, _MIN_BOOTSTRAP_BANKS)
        if n_banks < needed:
            detail = f"testing {len(terms)} coefficient(s) needs {needed} banks, and there are {n_banks}"
            return refused_test(name, Reason.TOO_FEW_BANKS, detail)
        contrasts = self._contrasts(terms)
        weights = self._adjustments @ contrasts
        projected = self._grams @ weights
        if refusal := self._obstacle(weights, projected):
            return HypothesisTest(name, refusal=refusal)
        null_scores = self._scores + self._grams @ (contrasts @ (contrasts.T @ self._rotated))
        own_terms = np.einsum("gp,gpk->gk", null_scores, weights)
        # With the banks last, refitting is one product of matrices, and not a small one for each bank.
        own_by_term = np.ascontiguousarray(own_terms.T)
        projected_by_term = projected.transpose(1, 2, 0).reshape(len(self._rotated), -1)

        def wald(signs: Floats) -> Floats:
            shifts = signs @ null_scores
            bank_terms = (shifts @ projected_by_term).reshape(len(signs), *own_by_term.shape)
            for term, own in enumerate(own_by_term):
                bank_terms[:, term] -= signs * own
            precision = np.linalg.pinv(bank_terms @ bank_terms.mT, hermitian=True)
            estimates = shifts @ contrasts
            return np.asarray(np.einsum("bs,bst,bt->b", estimates, precision, estimates))

        observed = float(wald(np.ones((1, n_banks)))[0])
        bar = observed * (1 - 1e-8)

        # In units that make the banks' own terms orthonormal, the statistic lies between
        # |estimates|^2 / (1 + c)^2 and |estimates|^2 / (1 - c)^2, where c is the length of what refitting
        # takes from those terms. With many banks c is small, and few samples need the full sum.
        _, lengths, axes = np.linalg.svd(own_terms, full_matrices=False)
        to_units = axes.T / np.maximum(lengths, _ROUNDING * lengths[0])
        refitting = np.tensordot(projected @ to_units, projected @ to_units, axes=([0, 2], [0, 2]))

        def is_as_large(signs: Floats) -> Booleans:
            shifts = signs @ null_scores
            squares = np.sum((shifts @ contrasts @ to_units) ** 2, axis=1)
            c = np.sqrt(np.abs(np.sum((shifts @ refitting) * shifts, axis=1)))
            answers: Booleans = squares >= bar * (1 + c) ** 2
            is_open = ~answers & (squares >= bar * np.maximum(1 - c, 0) ** 2)
            answers[is_open] = wald(signs[is_open]) >= bar
            return answers

        p_value = np.mean(np.concatenate([is_as_large(signs) for signs in _sign_patterns(n_banks)]))
        return HypothesisTest(name, observed, float(p_value), len(terms))

    def _contrasts(self, terms: Sequence[int]) -> Floats:
        """An orthonormal basis, in Q's coordinates, for the coefficients: it has no units."""
        return np.asarray(np.linalg.qr(self._r_inverse[list(terms)].T)[0], dtype=np.float64)

    def _obstacle(self, weights: Floats, projected: Floats) -> Refusal | None:
        visible = np.tensordot(weights - projected, projected, axes=([0, 1], [0, 1]))
        if np.linalg.eigvalsh(visible)[0] < _MIN_VISIBLE_SHARE:
            return Refusal(Reason.TOO_FEW_BANKS, "the estimate rests on a single bank")
        bank_terms = np.einsum("gp,gpk->gk", self._scores, weights)
        if np.linalg.eigvalsh(bank_terms.T @ bank_terms)[0] <= self._negligible:
            return Refusal(Reason.DEGENERATE, "the banks do not differ from the fit, so it has no variance")
        return None


def _sums_by_bank(q: Floats, residuals: Floats, banks: Integers) -> tuple[Floats, Floats]:
    """Each bank's Q_g'Q_g and Q_g'e_g. Banks with equally many rows are multiplied as one stack."""
    order = np.argsort(banks, kind="stable")
    _, firsts, counts = np.unique(banks[order], return_index=True, return_counts=True)
    grams, scores = np.empty((len(counts), q.shape[1], q.shape[1])), np.empty((len(counts), q.shape[1]))
    for count in np.unique(counts):
        alike = counts == count
        rows = order[firsts[alike, None] + np.arange(count)]
        blocks = q[rows]
        grams[alike], scores[alike] = blocks.mT @ blocks, np.vecmat(residuals[rows], blocks)
    return grams, scores


def _sign_patterns(n_banks: int) -> Iterator[Floats]:
    """Batches of rows of +1 and -1. The first row of all is the observed sample's, all +1."""
    # Changing every sign changes no statistic, so the last bank's can stay as it is.
    n_patterns = 2 ** (n_banks - 1)
    if n_patterns <= _DRAWS:
        yield np.where((np.arange(n_patterns)[:, None] >> np.arange(n_banks)) & 1, -1.0, 1.0)
        return
    rng = np.random.default_rng(0)
    yield np.ones((1, n_banks))
    for done in range(1, _DRAWS, _DRAWS_AT_ONCE):
        yield rng.choice([1.0, -1.0], (min(_DRAWS_AT_ONCE, _DRAWS - done), n_banks))

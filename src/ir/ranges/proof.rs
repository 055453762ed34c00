//! Finds the condition under which the checks in a counting loop must pass.

use super::counting::{CountingLoop, Position};
use crate::ir::{Block, Check, Condition, Exit, Expr, Operation, Test};
use crate::lvm::instruction::Operand;
use crate::machine::{Arithmetic, Comparison, Number, WordSize};

/// The counter is held within this, and a step or constant offset within half of it, so that nothing wraps.
const REACH: i64 = 1 << 29;

pub struct Proof {
    pub condition: Condition,
    /// The loop without what the condition makes needless.
    pub unchecked: Vec<Block>,
}

struct Prover<'a> {
    counting: &'a CountingLoop<'a>,
    word: WordSize,
    is_upward: bool,
    /// What the counter must stay within at the top of the loop.
    bounds: [i64; 2],
    tests: Vec<Condition>,
}

fn is_small(value: &i64) -> bool {
    value.unsigned_abs() < REACH as u64 / 2
}

impl Proof {
    pub fn find(counting: &CountingLoop<'_>, word: WordSize) -> Option<Self> {
        let is_upward = matches!(
            counting.comparison,
            Comparison::Less | Comparison::LessOrEqual
        );
        let mut prover = Prover {
            counting,
            word,
            is_upward,
            bounds: [-REACH, REACH],
            tests: Vec::new(),
        };
        match counting.step.as_integer() {
            Some(step) if is_small(&step) && (step > 0) == is_upward => {}
            None if is_upward => prover.require(
                Check::Range {
                    low: 0,
                    high: REACH / 2,
                },
                vec![counting.step.clone()],
            ),
            _ => return None,
        }
        let (mut unchecked, mut gains) = (counting.body.blocks.to_vec(), false);
        for (at, statement) in counting
            .body
            .statements()
            .collect::<Vec<_>>()
            .into_iter()
            .rev()
        {
            let Operation::Check(check) = statement.operation else {
                continue;
            };
            let is_moving = prover
                .prove_moving(check, &statement.operands, at)
                .is_some();
            if is_moving || prover.prove_invariant(check, &statement.operands) {
                unchecked[at.0].statements.remove(at.1);
            }
            gains |= is_moving;
        }
        unchecked[1..counting.step_at.0]
            .iter_mut()
            .for_each(|block| prover.drop_test_for_wrapping(block));
        Some(Self {
            condition: prover.condition().filter(|_| gains)?,
            unchecked,
        })
    }
}

impl Prover<'_> {
    fn require(&mut self, check: Check, operands: Vec<Expr>) {
        self.add(Condition::Test(Test::Passes(check), operands));
    }

    fn add(&mut self, test: Condition) {
        if !self.tests.contains(&test) {
            self.tests.push(test);
        }
    }

    fn plus(&self, expr: &Expr, amount: i64) -> Expr {
        let op = if amount < 0 {
            Arithmetic::Subtract
        } else {
            Arithmetic::Add
        };
        if amount == 0 {
            expr.clone()
        } else {
            Expr::arithmetic(
                Number::Integer,
                op,
                [expr.clone(), Expr::integer(amount.abs())],
                self.word,
            )
        }
    }

    /// How far short of its limit the counter stops.
    fn shortfall(&self) -> i64 {
        match self.counting.comparison {
            Comparison::Less => -1,
            Comparison::Greater => 1,
            _ => 0,
        }
    }

    fn prove_invariant(&mut self, check: Check, operands: &[Expr]) -> bool {
        let is_invariant = !matches!(check, Check::Divisor | Check::Class(_))
            && operands
                .iter()
                .all(|it| self.counting.body.is_invariant(it));
        if is_invariant {
            self.require(check, operands.to_vec());
        }
        is_invariant
    }

    /// An expression as 1 or -1 times the counter, plus something invariant; and that, if it is a constant.
    fn slope(&self, expr: &Expr) -> Option<(i64, Option<i64>)> {
        let Expr::Arithmetic(_, op @ (Arithmetic::Add | Arithmetic::Subtract), sides) = expr else {
            return (*expr == self.counting.counter).then_some((1, Some(0)));
        };
        let fixed = sides
            .iter()
            .position(|side| self.counting.body.is_invariant(side))?;
        let ((slope, offset), amount) = (
            self.slope(&sides[1 - fixed])?,
            sides[fixed].as_integer().filter(is_small),
        );
        let sum = |first: i64, second: i64| {
            offset
                .zip(amount)
                .map(|(offset, amount)| first * offset + second * amount)
                .filter(is_small)
        };
        Some(match (op, fixed) {
            (Arithmetic::Add, _) => (slope, sum(1, 1)),
            (_, 1) => (slope, sum(1, -1)),
            _ => (-slope, sum(-1, 1)),
        })
    }

    /// The expression, which has a slope, with a value in place of the counter.
    fn at(&self, expr: &Expr, value: &Expr) -> Expr {
        match expr {
            _ if *expr == self.counting.counter => value.clone(),
            Expr::Arithmetic(number, op, sides) => Expr::arithmetic(
                *number,
                *op,
                sides.each_ref().map(|side| self.at(side, value)),
                self.word,
            ),
            _ => expr.clone(),
        }
    }

    fn prove_moving(&mut self, check: Check, operands: &[Expr], at: Position) -> Option<()> {
        let (counting, (index, vector)) = (self.counting, operands.split_last()?);
        let is_index_check = check == Check::VectorIndex
            || matches!(check, Check::Range { low, high } if high.abs_diff(low) <= 2 * REACH as u64);
        let (slope, offset) = self.slope(index).filter(|_| {
            at.0 > 0 && is_index_check && vector.iter().all(|it| counting.body.is_invariant(it))
        })?;
        // How far the counter here is from its value at the top, in the first round and in the last.
        let step = if at > counting.step_at {
            counting.step.as_integer()?
        } else {
            0
        };
        let [first, last] = [
            if counting.always_steps || at.0 == counting.step_at.0 {
                step
            } else {
                0
            },
            step,
        ];
        match (check, slope, offset) {
            (Check::Range { low, high }, 1, Some(offset)) if is_small(&low) && is_small(&high) => {
                self.bounds = [
                    self.bounds[0].max(low - offset - first.min(last)),
                    self.bounds[1].min(high - offset - first.max(last)),
                ];
            }
            _ => {
                let ends = [
                    self.plus(&counting.counter, first),
                    self.plus(&counting.limit, self.shortfall() + last),
                ]
                .map(|it| self.at(index, &it));
                ends.iter().for_each(|end| {
                    self.require(check, [vector, std::slice::from_ref(end)].concat())
                });
            }
        }
        Some(())
    }

    /// A FOR loop tests that its counter is not about to wrap, which within the bounds it never is.
    fn drop_test_for_wrapping(&self, block: &mut Block) {
        if let Exit::Branch(
            Condition::Test(Test::Compare(Operand::Integer, comparison), sides),
            targets,
        ) = &block.exit
            && sides[0] == self.counting.counter
            && let Some(edge) = sides[1]
                .as_integer()
                .filter(|edge| edge.unsigned_abs() > REACH as u64)
        {
            block.exit = Exit::Jump(targets[usize::from(!comparison.holds(0, edge))]);
        }
    }

    /// With both ends of the counter within reach, an index that is in range at both cannot have wrapped between them.
    fn condition(mut self) -> Option<Condition> {
        let (counting, [low, high]) = (self.counting, self.bounds);
        let (counter, limit) = (counting.counter.clone(), counting.limit.clone());
        let ends = if self.is_upward {
            [(counter, low), (limit, high - self.shortfall())]
        } else {
            [(limit, low - self.shortfall()), (counter, high)]
        };
        let tests = ends
            .into_iter()
            .zip([Comparison::GreaterOrEqual, Comparison::LessOrEqual]);
        let open = tests.filter(|((end, bound), comparison)| {
            !end.as_integer()
                .is_some_and(|end| comparison.holds(end, *bound))
        });
        self.tests.extend(open.map(|((end, bound), comparison)| {
            Condition::compare_integers(end, comparison, Expr::integer(bound))
        }));
        let all = self
            .tests
            .into_iter()
            .rev()
            .reduce(|first, second| Condition::And(Box::new([first, second])));
        all.map(|all| Condition::AllInRange(Box::new(all)))
    }
}

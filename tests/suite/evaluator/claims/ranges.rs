//! Every fact of the range analysis must hold of the real values.

use luca2c::internals::ir::analysis::ranges::{Atom, Interval, Sum, facts::MULTIPLIABLE};
use luca2c::internals::ir::explain::describe_fact;

use crate::evaluator::expressions::claim;
use crate::evaluator::machine::{Machine, Step, Stop};
use crate::evaluator::memory::Value;

impl<'a> Machine<'a> {
    /// A fact about something that does not exist just now, such as an element past the end, is passed over.
    pub fn check_facts(&self) -> Step {
        let Some(analysed) = self.stage.analysed else {
            return Ok(());
        };
        let Some(claims) = analysed.at(self.frame().id, self.frame().at) else {
            return Err(Stop::Undefined("`ranges` says that no run gets here"));
        };
        let _pause = self.borrows.pause();
        for (sum, interval) in &claims.facts {
            self.check_factors(sum)?;
            if let Some(value) = self.sum(sum).filter(|&value| !interval.contains(value)) {
                let fact =
                    self.show(|printer| describe_fact(sum, *interval, printer, self.program.word));
                return Err(Stop::Breaks(format!(
                    "`ranges` says {fact}, but it is {value}"
                )));
            }
        }
        for &(expr, interval @ Interval { low, high }) in &claims.bounds {
            if let Ok(value) = self.integer(expr)
                && !interval.contains(value.into())
            {
                let expr = self.show(|printer| printer.expr(expr));
                return Err(Stop::Breaks(format!(
                    "`ranges` says {expr} in {low}..{high}, but it is {value}"
                )));
            }
        }
        Ok(())
    }

    /// A fact about a product also says that its factors are small.
    fn check_factors(&self, sum: &Sum<'a>) -> Step {
        let products = sum.terms.iter().filter(|term| term.partner.is_some());
        let factors = products.flat_map(|term| term.atoms());
        let mut values = factors.filter_map(|factor| self.atom(factor).ok());
        claim(
            values.all(|value| MULTIPLIABLE.contains(value.into())),
            "`ranges` has a fact about a product with a huge factor",
        )
    }

    fn sum(&self, sum: &Sum<'a>) -> Option<i128> {
        let mut total = sum.constant;
        for term in &sum.terms {
            let mut product = term.factor;
            for atom in term.atoms() {
                product = product.saturating_mul(self.atom(atom).ok()?.into());
            }
            total = total.saturating_add(product);
        }
        Some(total)
    }

    fn atom(&self, atom: Atom<'a>) -> Step<i64> {
        let value = match atom {
            Atom::Local(local) => self.load(self.among_variables(self.frame().homes[local]))?,
            Atom::Place(place) => self.load(self.locate(place)?)?,
            Atom::Result(expr) => self.value(expr)?,
            Atom::Length(vector) => return self.length(vector),
            Atom::IsNotZero(number) => return Ok((!self.is_zero(number)?).into()),
            Atom::Isa(object, class) => {
                return Ok(self.other_class(object, class)?.is_none().into());
            }
        };
        match value {
            Value::Integer(value) => Ok(value),
            Value::Reference(object) => Ok(object.is_some().into()),
            _ => Err(Stop::Undefined("no fact can be about this")),
        }
    }
}

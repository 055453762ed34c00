//! Works out an expression at one moment of a run, and changes nothing. Types are checked as it goes, so a field of an
//! object's actual class needs no cast.

use super::data::{Datum, Elements, Location, View, integer_of_type};
use super::names::{Meaning, Names};
use super::show::bounds;
use crate::front::Terminal;
use crate::front::query::{Query, Selector};
use crate::language::Language;
use crate::lvm::types::{ProcedureId, TypeId};
use crate::machine::{Comparison, Constant};
use crate::stepper::{Frame, ObjectId};
use crate::wording::suggestion;

/// What is wrong, in a line.
type Outcome<T> = Result<T, String>;

/// A value, and where it is kept unless it has been worked out.
pub struct Found {
    pub datum: Datum,
    pub location: Option<Location>,
}

impl From<Datum> for Found {
    fn from(datum: Datum) -> Self {
        Self {
            datum,
            location: None,
        }
    }
}

/// An expression's surroundings: a moment, and one of its frames.
pub struct Evaluator<'a> {
    pub view: View<'a>,
    pub depth: usize,
}

/// The number in `ref12`, which names an object unless the program has a name like that.
fn object_number(name: &str) -> Option<u64> {
    name.strip_prefix("ref")?.parse().ok().filter(|&it| it > 0)
}

/// Finds a name that could not be evaluated in this procedure, before the program gets there.
pub fn check_names(query: &Query, names: &Names, procedure: ProcedureId) -> Outcome<()> {
    let is_known = |name| names.meaning(procedure, name).is_some() || object_number(name).is_some();
    match query.names().into_iter().find(|name| !is_known(name)) {
        Some(name) => Err(unknown_name(name, names, procedure)),
        None => Ok(()),
    }
}

fn unknown_name(name: &str, names: &Names, procedure: ProcedureId) -> String {
    let is_elsewhere = names.locals.iter().flatten().any(|it| it.name == name);
    let advice = match suggestion(name, names.visible(procedure).map(|(other, _)| other)) {
        _ if is_elsewhere => "it belongs to another procedure".to_owned(),
        Some(similar) => similar,
        None => return format!("there is no `{name}` here"),
    };
    format!("there is no `{name}` here; {advice}")
}

impl Evaluator<'_> {
    pub fn evaluate(&self, query: &Query) -> Outcome<Found> {
        match query {
            Query::Constant(constant) => Ok(constant_of_type(constant, TypeId::INTEGER).into()),
            Query::Name(name) => self.name(name),
            Query::Select(whole, selector) => self.select(self.value(whole)?, selector),
            Query::Prefix(Terminal::Ampersand, operand) => {
                self.address_of(operand).map(Found::from)
            }
            Query::Prefix(operator, operand) => self
                .prefix(*operator, self.value(operand)?)
                .map(Found::from),
            Query::Binary(left, operator, right) => {
                self.binary(left, *operator, right).map(Found::from)
            }
            Query::Isa(object, class) => {
                Ok(Datum::Truth(self.is_a(&self.value(object)?, class)?).into())
            }
        }
    }

    /// In NQC any number is a condition.
    pub fn holds(&self, query: &Query) -> Outcome<bool> {
        self.truth(&self.value(query)?)
    }

    fn value(&self, query: &Query) -> Outcome<Datum> {
        Ok(self.evaluate(query)?.datum)
    }

    fn at(&self, location: Location) -> Found {
        Found {
            datum: self.view.read(location),
            location: Some(location),
        }
    }

    fn is_nqc(&self) -> bool {
        self.view.names.language == Language::Nqc
    }

    fn mismatch<T>(&self, wanted: &str, found: &Datum) -> Outcome<T> {
        Err(format!(
            "expected {wanted}, found {}",
            self.view.type_name(found)
        ))
    }

    /// The call whose variables are those that `owner` declares. No procedure can be passed around, so for an enclosing
    /// procedure that is its latest call.
    pub fn frame_of(&self, owner: Option<ProcedureId>) -> Option<&Frame> {
        let frames = &self.view.state.frames[..=self.depth];
        frames
            .iter()
            .rfind(|frame| owner.is_none_or(|it| it == frame.procedure))
    }

    fn name(&self, name: &str) -> Outcome<Found> {
        let View { names, state, .. } = self.view;
        let procedure = state.frames[self.depth].procedure;
        match names.meaning(procedure, name) {
            Some(Meaning::Variable(owner, named)) => {
                let location = self
                    .frame_of(owner)
                    .and_then(|it| self.view.variable(it, named));
                Ok(self.at(location.ok_or_else(|| format!("`{name}` is not yet set up"))?))
            }
            Some(Meaning::OwnField) => {
                let own_object = names.locals[procedure].first();
                let location =
                    own_object.and_then(|it| self.view.variable(&state.frames[self.depth], it));
                self.field(
                    self.view.read(location.ok_or("there is no object here")?),
                    name,
                )
            }
            Some(Meaning::Constant(constant)) => {
                Ok(constant_of_type(&constant.value, constant.ty).into())
            }
            None if let Some(number) = object_number(name) => {
                let mut objects = state.heap.objects();
                let (id, object) = objects
                    .find(|(_, object)| object.number == number)
                    .ok_or_else(|| format!("`{name}` is not on the heap"))?;
                Ok(Datum::Reference(Some(id), object.ty).into())
            }
            None => Err(unknown_name(name, names, procedure)),
        }
    }

    fn select(&self, whole: Datum, selector: &Selector) -> Outcome<Found> {
        match selector {
            Selector::Index(index) => self.index(whole, self.integer(&self.value(index)?)?),
            Selector::Field(name) => self.field(whole, name),
            Selector::Cast(class) if self.is_a(&whole, class)? => Ok(whole.into()),
            Selector::Cast(class) => self.mismatch(&format!("an object of class {class}"), &whole),
            Selector::Follow if self.is_nqc() => self.index(whole, 0),
            Selector::Follow => {
                let object = self.object(&whole, "a pointer")?;
                let target = self.view.target(object);
                Ok(self.at(target.ok_or("an object needs no `^`; its field is `o@field`")?))
            }
        }
    }

    fn object(&self, reference: &Datum, wanted: &str) -> Outcome<ObjectId> {
        match *reference {
            Datum::Reference(Some(object), _) | Datum::Pointer(Some(object), _) => Ok(object),
            Datum::Reference(None, _) | Datum::Pointer(None, _) => Err(format!(
                "this goes through {}",
                self.view.show(reference, 0)
            )),
            _ => self.mismatch(wanted, reference),
        }
    }

    fn index(&self, whole: Datum, index: i64) -> Outcome<Found> {
        let (elements, index): (Elements, _) = match whole {
            Datum::Array(elements) => (elements, index),
            Datum::Pointer(_, start) => {
                let vector = self.object(&whole, "an array")?;
                (
                    self.view.elements_of_vector(vector),
                    start.wrapping_add(index),
                )
            }
            _ => match self.view.contents(self.object(&whole, "an array")?) {
                Datum::Array(elements) => (elements, index),
                other => return self.mismatch("an array", &other),
            },
        };
        let position = index.wrapping_sub(elements.first_index) as u64;
        if position >= elements.count {
            return Err(format!(
                "the index {index} is out of range {}",
                bounds(elements)
            ));
        }
        Ok(self.at(self.view.element(elements, position)))
    }

    /// As in gdb, a pointer is followed if that is needed.
    fn field(&self, whole: Datum, name: &str) -> Outcome<Found> {
        const WANTED: &str = "a record or an object";
        let record = match whole {
            Datum::Record(_) => whole,
            _ => self.view.contents(self.object(&whole, WANTED)?),
        };
        let Datum::Record(place) = record else {
            return self.mismatch(WANTED, &record);
        };
        let fields = self.view.fields(place);
        if let Some(&(_, location)) = fields.iter().rfind(|&&(other, _)| other == name) {
            return Ok(self.at(location));
        }
        let others: Vec<_> = fields.iter().map(|&(other, _)| other).collect();
        let advice = suggestion(name, others.iter().copied())
            .unwrap_or_else(|| format!("it has {{{}}}", others.join(", ")));
        Err(format!(
            "{} has no field `{name}`; {advice}",
            self.view.type_name(&record)
        ))
    }

    fn is_a(&self, object: &Datum, class: &str) -> Outcome<bool> {
        let types = self.view.code.types;
        let mut classes = types.classes().map(|(id, _)| id);
        let class = classes
            .find(|&id| types[id].name == class)
            .ok_or_else(|| format!("there is no class `{class}`"))?;
        match *object {
            Datum::Reference(object, ty) if types.is_class(ty) => {
                Ok(self.view.state.is_a(self.view.code, object, class))
            }
            _ => self.mismatch("an object", object),
        }
    }

    fn address_of(&self, operand: &Query) -> Outcome<Datum> {
        let place = self.evaluate(operand)?.location.map(Location::start);
        let (vector, offset) = place
            .and_then(|place| Some((place.object?, place.offset)))
            .ok_or("the program never takes this address, so no pointer has it")?;
        let index = u64::from(offset) / self.view.stride(self.view.elements_of_vector(vector));
        Ok(Datum::Pointer(Some(vector), index as i64))
    }

    fn integer(&self, datum: &Datum) -> Outcome<i64> {
        match *datum {
            Datum::Integer(value) => Ok(value),
            Datum::Truth(holds) if self.is_nqc() => Ok(holds.into()),
            _ => self.mismatch("an integer", datum),
        }
    }

    fn truth(&self, datum: &Datum) -> Outcome<bool> {
        match *datum {
            Datum::Truth(holds) => Ok(holds),
            Datum::Integer(value) if self.is_nqc() => Ok(value != 0),
            _ => self.mismatch("a condition, such as `i = 3`", datum),
        }
    }

    /// An INTEGER is converted where it meets a REAL, though the languages would want that written out.
    fn real(&self, datum: &Datum) -> Outcome<f64> {
        match *datum {
            Datum::Real(value) => Ok(value),
            Datum::Integer(value) => Ok(self.view.code.program.word.round(value as f64)),
            _ => self.mismatch("a number", datum),
        }
    }

    fn prefix(&self, operator: Terminal, operand: Datum) -> Outcome<Datum> {
        let word = self.view.code.program.word;
        Ok(match (operator, &operand) {
            (Terminal::Minus, &Datum::Real(value)) => Datum::Real(-value),
            (Terminal::Minus, _) => {
                Datum::Integer(word.wrap(self.integer(&operand)?.wrapping_neg()))
            }
            (Terminal::Float, _) => Datum::Real(self.real(&operand)?),
            (Terminal::Trunc, _) => {
                let whole = word.truncate(self.real(&operand)?);
                Datum::Integer(whole.ok_or("this real is out of INTEGER range")?)
            }
            _ => Datum::Truth(!self.truth(&operand)?),
        })
    }

    fn binary(&self, left: &Query, operator: Terminal, right: &Query) -> Outcome<Datum> {
        let word = self.view.code.program.word;
        if let Some(comparison) = operator.comparison() {
            return self
                .compare(self.value(left)?, comparison, self.value(right)?)
                .map(Datum::Truth);
        }
        let Some(arithmetic) = operator.arithmetic() else {
            return Ok(Datum::Truth(match operator {
                Terminal::And | Terminal::DoubleAmpersand => {
                    self.holds(left)? && self.holds(right)?
                }
                Terminal::Or | Terminal::DoubleBar => self.holds(left)? || self.holds(right)?,
                _ => return Err("expected the name of a class after `ISA`".to_owned()),
            }));
        };
        let (left, right) = (self.value(left)?, self.value(right)?);
        let has_real = matches!((&left, &right), (Datum::Real(_), _) | (_, Datum::Real(_)));
        let result = if has_real && operator != Terminal::Percent {
            arithmetic
                .on_reals(self.real(&left)?, self.real(&right)?, word)
                .map(Datum::Real)
        } else {
            arithmetic
                .on_integers(self.integer(&left)?, self.integer(&right)?, word)
                .map(Datum::Integer)
        };
        Ok(result.ok_or("this divides by zero")?)
    }

    fn compare(&self, left: Datum, comparison: Comparison, right: Datum) -> Outcome<bool> {
        if let (Some(left), Some(right)) = (self.identity(&left), self.identity(&right)) {
            return match comparison.is_ordering() {
                true => Err("references can only be equal or not".to_owned()),
                false => Ok((left == right) == (comparison == Comparison::Equal)),
            };
        }
        Ok(match (&left, &right) {
            (Datum::Char(left), Datum::Char(right)) => comparison.holds(left, right),
            (Datum::Truth(left), Datum::Truth(right)) => comparison.holds(left, right),
            (Datum::Text(left), Datum::Text(right)) => comparison.holds(left, right),
            (Datum::Real(_), _) | (_, Datum::Real(_)) => {
                comparison.holds(self.real(&left)?, self.real(&right)?)
            }
            _ if let (Ok(left), Ok(right)) = (self.integer(&left), self.integer(&right)) => {
                comparison.holds(left, right)
            }
            _ => {
                let [left, right] = [left, right].map(|it| self.view.type_name(&it));
                return Err(format!("{left} cannot be compared with {right}"));
            }
        })
    }

    /// What a reference leads to. In NQC, an array stands for a pointer to its first element.
    fn identity(&self, datum: &Datum) -> Option<(Option<ObjectId>, i64)> {
        match *datum {
            Datum::Reference(object, _) => Some((object, 0)),
            Datum::Pointer(vector, index) => Some((vector, index)),
            Datum::Array(Elements { first, .. }) if self.is_nqc() && first.object.is_some() => {
                Some((first.object, i64::from(first.offset / 8)))
            }
            _ => None,
        }
    }
}

fn constant_of_type(constant: &Constant, ty: TypeId) -> Datum {
    match constant {
        Constant::Integer(value) => integer_of_type(*value, ty),
        Constant::Real(value) => Datum::Real(*value),
        Constant::Char(byte) => Datum::Char(*byte),
        Constant::String(text) => Datum::Text(text.clone()),
        Constant::Null => Datum::Reference(None, ty),
    }
}

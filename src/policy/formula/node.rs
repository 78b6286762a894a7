//! A formula as a tree: its value, and how that moves with time.

use super::Variable;

pub enum Node<V> {
    Number(f64),
    Variable(V),
    Negated(Box<Self>),
    Arithmetic(Arithmetic, Box<[Self; 2]>),
    One(fn(f64) -> f64, Box<Self>),
    Two(fn(f64, f64) -> f64, Box<[Self; 2]>),
    If(Box<[Self; 3]>),
}

#[derive(Clone, Copy)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
}

pub fn is_true(number: f64) -> bool {
    number != 0.0 && !number.is_nan()
}

impl<V: Copy> Node<V> {
    /// Most nodes are leaves, and those need no call.
    #[inline(always)]
    pub fn evaluate(&self, read: &impl Fn(V) -> f64) -> f64 {
        match self {
            Self::Number(number) => *number,
            Self::Variable(variable) => read(*variable),
            _ => self.calculate(read),
        }
    }

    fn calculate(&self, read: &impl Fn(V) -> f64) -> f64 {
        match self {
            Self::Number(number) => *number,
            Self::Variable(variable) => read(*variable),
            Self::Negated(inner) => -inner.evaluate(read),
            Self::Arithmetic(operator, sides) => {
                let (a, b) = (sides[0].evaluate(read), sides[1].evaluate(read));
                match operator {
                    Arithmetic::Add => a + b,
                    Arithmetic::Subtract => a - b,
                    Arithmetic::Multiply => a * b,
                    Arithmetic::Divide => a / b,
                }
            }
            Self::One(apply, inner) => apply(inner.calculate(read)),
            Self::Two(apply, sides) => apply(sides[0].calculate(read), sides[1].calculate(read)),
            Self::If(parts) if is_true(parts[0].calculate(read)) => parts[1].calculate(read),
            Self::If(parts) => parts[2].calculate(read),
        }
    }

    pub fn negated(self) -> Self {
        match self {
            Self::Number(number) => Self::Number(-number),
            _ => Self::Negated(Box::new(self)),
        }
    }
}

impl Node<Variable> {
    /// By how much it grows in a second in which nothing happens, if that is the same for every copy.
    pub fn drift(&self) -> Option<f64> {
        let still = |parts: &[Self]| {
            let is_still = |part: &Self| part.drift() == Some(0.0);
            parts.iter().all(is_still).then_some(0.0)
        };
        let drift = match self {
            Self::Number(_) => 0.0,
            Self::Variable(variable) => variable.is_a_clock().into(),
            Self::Negated(inner) => -inner.drift()?,
            Self::Arithmetic(operator, sides) => match (operator, &**sides) {
                (Arithmetic::Add, [a, b]) => a.drift()? + b.drift()?,
                (Arithmetic::Subtract, [a, b]) => a.drift()? - b.drift()?,
                (Arithmetic::Multiply, [Self::Number(n), x] | [x, Self::Number(n)]) => {
                    n * x.drift()?
                }
                (Arithmetic::Divide, [x, Self::Number(n)]) => x.drift()? / n,
                (_, sides) => still(sides)?,
            },
            Self::One(_, inner) => still(std::slice::from_ref(inner))?,
            Self::Two(_, sides) => still(&**sides)?,
            Self::If(parts) => still(&**parts)?,
        };
        drift.is_finite().then_some(drift)
    }
}

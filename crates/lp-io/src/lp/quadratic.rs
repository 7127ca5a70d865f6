//! The quadratic part of an objective: `[ 2 x^2 + 3 x * y ] / 2`.

use super::expression::Parser;
use super::lexer::Kind;
use crate::ReadError;

impl Parser<'_> {
    /// Reads the bracket here and its divisor. `sign` stands before it.
    pub fn bracket(&mut self, sign: f64) -> Result<(), ReadError> {
        self.advance();
        let mut is_first = true;
        while self.token.text != "]" {
            let own_sign = self.signs().or(is_first.then_some(1.0));
            self.product(sign * own_sign.ok_or_else(|| self.expected("+, - or ]"))?)?;
            is_first = false;
        }
        let closing = self.advance().text;
        // Under Gurobi's names, `/2` is one token.
        let divisor = self.rest().strip_prefix('/').map(|rest| self.lexer.at(rest).next());
        match divisor {
            Some(divisor) if self.is_two(divisor.kind, divisor.text) => {
                self.resume(&self.source.text()[self.source.offset(divisor.text)..]);
                self.advance();
                Ok(())
            }
            None if self.token.kind == Kind::EndOfText => Err(self.expected("/ 2")),
            _ => Err(self.source.malformed(
                closing,
                "the objective's bracket must be followed by / 2; solvers disagree on one without",
            )),
        }
    }

    /// Reads `2 x^2` or `3 x * y`. Half of that is a term of the objective.
    fn product(&mut self, mut value: f64) -> Result<(), ReadError> {
        if self.token.kind == Kind::Number {
            value *= self.source.coefficient(self.advance().text)?;
            if self.token.kind == Kind::Times {
                self.advance();
            }
        }
        let (_, first, _) = self.name()?;
        let second = if self.token.kind == Kind::Times {
            self.advance();
            self.name()?.1
        } else if self.token.text == "^" {
            self.advance();
            if !self.is_two(self.token.kind, self.token.text) {
                return Err(self.expected("the power 2"));
            }
            self.advance();
            first
        } else {
            return Err(self.expected("* or ^ (a term in the bracket has two factors)"));
        };
        self.draft.hessian.push((first, second, if first == second { value } else { value / 2.0 }));
        Ok(())
    }

    fn is_two(&self, kind: Kind, text: &str) -> bool {
        kind == Kind::Number && self.source.number(text) == Ok(2.0)
    }
}

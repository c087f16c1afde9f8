//! The entry through which a functional or an optimiser of the runtime calls a pure function, without a frame.

use raot_abi::bits;
use raot_abi::typed::DIRECT_ARGUMENTS;

use super::calls::Argument;
use super::entries::Signature;
use super::repr::Form;
use super::{Flow, Role, ScopeForm, Translated, Translator};
use crate::hir::Slot;
use crate::infer::Callback;
use crate::ir::{Block, Compare, Terminator};
use crate::specialise::Specialiser;

/// It takes boxed arguments, and gives a boxed result or `FAILED`. The runtime has checked the function's assumptions.
pub fn direct_entry(shared: &mut Specialiser<'_, '_>, callback: &Callback) -> Translated {
    let (instance, function) = (callback.instance, shared.prediction[callback.instance].function);
    let name = format!("R.{}.direct.{}", shared.functions[function].name, function.0);
    let params = vec![Some(Form::Boxed); DIRECT_ARGUMENTS];
    let signature = Signature { instance, scope: ScopeForm::default(), params, is_cautious: false, is_rewound: false };
    let assumptions = shared.assumptions.of(shared.functions, function, 0);
    let mut translator = Translator::new(shared, &signature, Role::Direct, name, assumptions);
    let _ = translator.call_back(callback);

    let build = &mut translator.build;
    build.block = translator.finish;
    build.end(Terminator::Return(vec![build.param(translator.finish, 0)]));
    build.block = translator.leave;
    let declined = build.any(bits::FAILED);
    build.end(Terminator::Return(vec![declined]));
    Translated { code: translator.build.function, report: translator.report }
}

impl Translator<'_, '_, '_> {
    fn call_back(&mut self, callback: &Callback) -> Flow<()> {
        let (function, source) = (self.function(), self.shared.functions.get(self.function()));
        self.poll();
        let mut args: Vec<Option<Argument>> = source.defaults.iter().map(|_| None).collect();
        for (position, (formal, predicted)) in callback.args.iter().enumerate() {
            let value = self.refine_scalar(self.build.param(Block(0), 2 + position), predicted);
            let slot = Slot { function, index: *formal as u32 };
            args[*formal] = Some(Argument::Value(self.as_argument(&source.body, value, callback.instance, slot)?));
        }
        let scope = self.scope.clone();
        let Some(version) = self.version_for(callback.instance, &scope, &args, false) else {
            return Err(self.give_up(&source.body, "this function cannot run typed from start to end"));
        };
        let running = self.run(&version, &scope, args);
        self.build.require_bits(Compare::Equal, running.status, 0);
        let result = self.result_of(running, version.result);
        let boxed = self.boxed(&result);
        Err(self.finish_with(boxed, None))
    }
}

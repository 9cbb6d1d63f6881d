import java.util.HashMap;
import java.util.Map;
import net.sf.javabdd.BDD;
import tau.smlab.syntech.bddgenerator.energy.BDDEnergyReduction;
import tau.smlab.syntech.gamemodel.GameModel;
import tau.smlab.syntech.gamemodel.PlayerModule;
import tau.smlab.syntech.gamemodel.PlayerModule.TransFuncType;
import tau.smlab.syntech.games.gr1.GR1GameImplC;
import tau.smlab.syntech.jtlv.BDDPackage;
import tau.smlab.syntech.jtlv.Env;
import tau.smlab.syntech.jtlv.env.module.ModuleBDDField;

/**
 * Prints Spectra's verdict on a scale family. usage: SpectraDriver valves|rooms|channels N CAPACITY
 *
 * One transition is one step of the spec: primed inputs and the primed action belong to the step.
 */
public class SpectraDriver {
    static PlayerModule env, sys;
    static boolean split;
    static final Map<Integer, BDD> weights = new HashMap<>();

    public static void main(String[] args) throws Exception {
        int n = Integer.parseInt(args[1]), capacity = Integer.parseInt(args[2]);
        // On these families, BDDs with the level as a variable beat the ADD solver, and reordering only costs time.
        BDDPackage.setCurrPackage(BDDPackage.CUDD, BDDPackage.BBDPackageVersion.CUDD_3_0);
        Env.disableReorder();
        // Keeping the transition relation in parts is faster, except on `channels`.
        split = !args[0].equals("channels");
        env = player();
        sys = player();
        switch (args[0]) {
            case "valves" -> valves(n);
            case "rooms" -> rooms(n);
            case "channels" -> channels(n, n + 1);
            default -> throw new IllegalArgumentException("there is no family " + args[0]);
        }
        BDDEnergyReduction.reduce(sys, weights, capacity, false);
        // Spectra accepts any initial credit, but the families start empty.
        sys.conjunctInitial(Env.getBDDValue("energyVal", 0).id());
        System.out.println(solve() ? "realizable" : "unrealizable");
    }

    static boolean solve() {
        // The solver needs a goal on each side.
        if (env.justiceNum() == 0) env.addJustice(Env.TRUE());
        if (sys.justiceNum() == 0) sys.addJustice(Env.TRUE());
        if (split) {
            env.addToTransList(Env.TRUE());
            env.calcTransQuantList();
            sys.calcTransQuantList();
        }
        GameModel model = new GameModel();
        model.setEnv(env);
        model.setSys(sys);
        // Spectra's Eclipse plug-in turns these on by default.
        GR1GameImplC.DETECT_FIX_POINT_EARLY = GR1GameImplC.USE_FIXPOINT_RECYCLE = true;
        GR1GameImplC.STOP_WHEN_INITIALS_LOST = GR1GameImplC.SIMULTANEOUS_CONJUNCTION_ABSTRACTION = true;
        return new GR1GameImplC(model).checkRealizability();
    }

    static void valves(int n) throws Exception {
        ModuleBDDField action = declare(sys, "action", n), sunny = declare(env, "sunny", 1);
        env.addJustice(is(sunny, 1));
        for (int code = 0; code <= n; code++) {
            int cost = code == 0 ? 0 : 4 + (code - 1) * 5 % 23;
            weigh(next(action, code).andWith(next(sunny, 1)), 3 - cost);
            weigh(next(action, code).andWith(next(sunny, 0)), -cost);
        }
        for (int i = 0; i < n; i++) {
            ModuleBDDField ask = declare(env, "ask" + i, 1), pending = declare(sys, "pending" + i, 1);
            require(next(pending, 1).biimpWith(is(pending, 1).orWith(next(ask, 1)).andWith(next(action, i + 1).not())));
            sys.addJustice(is(pending, 0));
        }
    }

    static void rooms(int n) throws Exception {
        ModuleBDDField action = declare(sys, "action", 3), at = declare(sys, "at", n - 1), mess = declare(env, "mess", n);
        int charge = 0, clean = 3;
        int[] energy = {5, -1, -1, -2}, by = {0, -1, 1, 0};
        for (int code = 0; code < 4; code++) {
            weigh(next(action, code), energy[code]);
            require(next(action, code).impWith(moves(at, by[code], n - 1)));
        }
        require(next(action, charge).impWith(is(at, 0)));
        for (int i = 0; i < n; i++) {
            ModuleBDDField dirty = declare(sys, "dirty" + i, 1);
            BDD stays = is(dirty, 1).andWith(next(action, clean).andWith(is(at, i)).not());
            require(next(dirty, 1).biimpWith(next(mess, i).orWith(stays)));
            // A room is its own monitor, and cleaning does not move, so the state after the step shows it.
            sys.addJustice(is(dirty, 0).orWith(is(action, clean).andWith(is(at, i))));
        }
    }

    static void channels(int n, int within) throws Exception {
        ModuleBDDField action = declare(sys, "action", n);
        for (int code = 0; code <= n; code++) weigh(next(action, code), code == 0 ? 5 : 0);
        for (int i = 0; i < n; i++) {
            // The age of the oldest open request, or 0. It cannot move past the deadline.
            ModuleBDDField ask = declare(env, "ask" + i, 1), age = declare(sys, "age" + i, within);
            BDD rests = next(action, i + 1).orWith(is(age, 0).andWith(next(ask, 0)));
            require(rests.ite(next(age, 0), moves(age, 1, within)));
        }
    }

    static PlayerModule player() {
        PlayerModule player = new PlayerModule();
        player.setTransFuncType(split ? TransFuncType.DECOMPOSED_FUNC : TransFuncType.SINGLE_FUNC);
        return player;
    }

    static ModuleBDDField declare(PlayerModule player, String name, int most) throws Exception {
        ModuleBDDField field = player.addVar(name, 0, most, false, false);
        // The environment needs no range: the spare codes of `mess` mean no mess, as n does.
        if (player == sys) require(field.getOtherDomain().domain());
        player.conjunctInitial(is(field, 0));
        return field;
    }

    static BDD is(ModuleBDDField field, int value) {
        return field.getDomain().ithVar(value);
    }

    static BDD next(ModuleBDDField field, int value) {
        return field.getOtherDomain().ithVar(value);
    }

    static BDD moves(ModuleBDDField field, int by, int most) {
        BDD pairs = Env.FALSE();
        for (int value = Math.max(0, -by); value <= Math.min(most, most - by); value++) {
            pairs.orWith(is(field, value).andWith(next(field, value + by)));
        }
        return pairs;
    }

    static void require(BDD rule) {
        if (split) sys.addToTransList(rule);
        else sys.conjunctTrans(rule);
    }

    static void weigh(BDD steps, int energy) {
        weights.merge(energy, steps, BDD::orWith);
    }
}

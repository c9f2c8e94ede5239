"""Files written by NumPy, SciPy, h5py and Octave, which also read our files back."""

import resource
import zipfile

import h5py
import numpy as np
import pytest
import scipy.io
import scipy.sparse
from running import jointeig
from solving import commuting_set, complex_array, octave, rebuilt, refusal, solve

A = commuting_set(4, 3)
M = np.array([[1, 2, 0], [0, 3, 1], [1, 0, 5]])
INTEGERS = np.stack([M, M @ M])
PAGES = np.moveaxis(A, 0, -1)


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def assert_reads_as(expected, *arguments):
    np.testing.assert_allclose(rebuilt(solve(*arguments)), expected, atol=1e-10)


def cell_of(matrices):
    cell = np.empty(len(matrices), dtype=object)
    for k, matrix in enumerate(matrices):
        cell[k] = matrix
    return cell


@pytest.mark.parametrize("byte_order", "<>")
@pytest.mark.parametrize("order", "CF")
def test_npy_of_every_type(byte_order, order):
    for code in "bhiqBHIQefdgFDG":
        expected = INTEGERS * (1 + 2j if code in "FDG" else -1 if code.islower() else 1)
        np.save("a.npy", expected.astype(byte_order + code, order=order))
        assert_reads_as(expected, "a.npy")


@pytest.mark.parametrize("version", [(2, 0), (3, 0)])
def test_later_npy_versions(version):
    with open("a.npy", "wb") as file:
        np.lib.format.write_array(file, PAGES, version)
    assert_reads_as(A, "a.npy")


@pytest.mark.parametrize("save", [np.savez, np.savez_compressed])
@pytest.mark.parametrize("zip64", [False, True])
def test_npz(save, zip64, monkeypatch):
    if zip64:
        monkeypatch.setattr(zipfile, "ZIP64_LIMIT", 10)
    save("each.npz", *A)
    assert_reads_as(A, "each.npz")
    save("extras.npz", title="x", snr=3, A=A)
    assert_reads_as(A, "extras.npz")
    save("two.npz", A=A, B=INTEGERS)
    assert "--variable" in refusal("solve", "two.npz")
    assert_reads_as(INTEGERS, "two.npz", "--variable", "B")


@pytest.mark.parametrize("delimiter", [" ", ",", ";", "\t"])
def test_savetxt(delimiter):
    np.savetxt("stack.txt", A.reshape(-1, 3), delimiter=delimiter, header="four matrices")
    assert_reads_as(A, "stack.txt")
    for k, matrix in enumerate(INTEGERS):
        np.savetxt(f"{k}.csv", matrix, delimiter=delimiter, encoding="utf-16", newline="\r\n")
    assert_reads_as(INTEGERS, "0.csv", "1.csv")


@pytest.mark.parametrize("show", [str, repr])
def test_what_numpy_prints(show, tmp_path):
    with np.printoptions(precision=17):
        (tmp_path / "a.txt").write_text(show(A))
    assert_reads_as(A, "a.txt")


@pytest.mark.parametrize("compressed", [False, True])
def test_scipy_mat(compressed):
    sparse = [scipy.sparse.csc_matrix(matrix) for matrix in A]
    for expected, variables in [
        (A, {"A": PAGES, "note": "text"}),
        (A, {"A": A}),
        (A, {"A": cell_of(A)}),
        (A, {"A": cell_of(sparse)}),
        (A, {"data": {"A": PAGES, "K": 4}}),
        (A, {f"A{k}": matrix for k, matrix in enumerate(sparse)}),
        (INTEGERS, {"A": INTEGERS[0].astype("i2"), "B": INTEGERS[1].astype("f4")}),
        ([M, 0 * M], {"A": M, "B": scipy.sparse.csc_matrix((3, 3))}),
    ]:
        scipy.io.savemat("a.mat", variables, do_compression=compressed)
        assert_reads_as(expected, "a.mat")


def write_mat73(name):
    """MATLAB's layout: HDF5 after a header of 512 bytes, with the axes reversed."""

    def tagged(node, matlab_class="double"):
        node.attrs["MATLAB_class"] = np.bytes_(matlab_class)
        return node

    def dense(group, key, values):
        pairs = np.rec.fromarrays([values.T.real, values.T.imag], names="real,imag")
        return tagged(group.create_dataset(key, data=pairs, compression="gzip"))

    with h5py.File(name, "w", userblock_size=512) as file:
        dense(file, "pages", PAGES)
        references = [[dense(file, f"#refs#/{k}", matrix).ref] for k, matrix in enumerate(A)]
        tagged(file.create_dataset("cell", data=references, dtype=h5py.ref_dtype), "cell")
        group, sparse = tagged(file.create_group("sparse")), scipy.sparse.csc_matrix(1.0 * M)
        group.attrs["MATLAB_sparse"] = np.uint64(3)
        group.update(data=sparse.data, ir=np.uint64(sparse.indices), jc=np.uint64(sparse.indptr))
    with open(name, "r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(116) + bytes(8) + b"\0\2IM")


def test_mat73():
    write_mat73("a.mat")
    for name, expected in {"pages": A, "cell": A, "sparse": [M]}.items():
        assert_reads_as(expected, "a.mat", "--variable", name)


def test_octave_writes_and_reads(tmp_path):
    scipy.io.savemat("in.mat", {"A": PAGES, "M": 1.0 * M})
    jointeig("solve", "in.mat", "--out", "result.mat")
    octave(
        """
        load in.mat; r = load("result.mat");
        assert(A(:,:,2) * r.U, r.U * diag(r.eigenvalues(2,:)), 1e-10);
        assert(r.status, "converged");
        C = num2cell(A, [1 2])(:); S = cellfun(@sparse, C, "UniformOutput", false);
        s.A = A; s.text = "# name: x"; s.f = @(x) x + M; s.r = 1:3; s.t(2).a = 1;
        mixed = {eye(3), int8(M), single(M), sparse(M), true(3) & eye(3)};
        P = {eye(3)(:, [2 3 1]), eye(3)([2 3 1], :)};
        for k = 1:12, eval(sprintf("B%d = k * M;", k)); end
        save pages.mat A; save cell.txt C; save sparse.txt S; save struct.txt s; save each.txt B*;
        save mixed.txt mixed; save permutations.txt P;
        save -v6 v6.mat C; save -v7 v7.mat S; save -v7 mixed.mat mixed; save -v7 each.mat B*;
        save -ascii -double ascii.txt M; csvwrite("pages.csv", A(:, :));
        format long; file = fopen("shown.txt", "w"); fputs(file, evalc("M / 1e-5")); fclose(file);
        """,
        tmp_path,
    )
    for name in "pages.mat cell.txt sparse.txt struct.txt v6.mat v7.mat pages.csv".split():  # noqa: SIM905
        assert_reads_as(A, name)
    for extension in ["txt", "mat"]:
        assert_reads_as([k * M for k in range(1, 13)], f"each.{extension}")
        assert_reads_as([np.eye(3), M, M, M, np.eye(3)], f"mixed.{extension}")
    assert_reads_as([np.eye(3)[:, [1, 2, 0]], np.eye(3)[[1, 2, 0]]], "permutations.txt")
    assert_reads_as([M], "ascii.txt")
    np.testing.assert_allclose(rebuilt(solve("shown.txt")), [1e5 * M], atol=1e-6)


def test_numpy_and_scipy_read_the_result(tmp_path):
    np.save("a.npy", A)
    printed = jointeig("solve", "a.npy", "--json", "--out", "r.json").stdout
    assert (tmp_path / "r.json").read_text() == printed
    for name, load in [("r.npz", np.load), ("r.mat", scipy.io.loadmat)]:
        result = solve("a.npy", "--out", name)
        stored = load(name)
        for key in ["eigenvalues", "eigenvectors"]:
            np.testing.assert_array_equal(stored[key], complex_array(result[key]))
        np.testing.assert_array_equal(stored["U"], stored["eigenvectors"])
        assert stored["status"] == "converged"
        assert stored["residual"] == result["residual"]


def test_a_cube_follows_the_habit_of_its_format():
    cube = A[:3]
    np.save("a.npy", cube)
    scipy.io.savemat("habit.mat", {"A": np.moveaxis(cube, 0, -1)})
    scipy.io.savemat("other.mat", {"A": cube})
    for name, axis in [("a.npy", "first"), ("habit.mat", "last")]:
        assert_reads_as(cube, name)
        assert f"the {axis} axis" in jointeig("solve", name).stderr
    assert_reads_as(cube, "other.mat", "--stack-axis", "first")


def test_truncated_files_get_one_line(tmp_path):
    np.save("a.npy", A)
    np.savez_compressed("a.npz", A)
    scipy.io.savemat("plain.mat", {"A": cell_of(A)})
    scipy.io.savemat("packed.mat", {"A": A[0], "B": A[1]}, do_compression=True)
    write_mat73("hdf.mat")
    for file in list(tmp_path.iterdir()):
        whole = file.read_bytes()
        for size in [20, len(whole) // 2, len(whole) - 1]:
            file.write_bytes(whole[:size])
            (line,) = refusal("solve", file.name).splitlines()
            assert file.name in line
            assert "truncated" in line


def test_a_bad_matrix_is_named():
    bad = A.copy()
    bad[1, 2, 0] = np.nan
    np.save("a.npy", bad)
    assert "a.npy: matrix 2, row 3, column 1" in refusal("solve", "a.npy")
    scipy.io.savemat("a.mat", {"A": cell_of([M, np.eye(2)])})
    assert 'variable "A": element 2: size mismatch' in refusal("solve", "a.mat")
    np.savez("a.npz", A1=M, A2=M[:2])
    assert 'variable "A2": it is 2x3' in refusal("solve", "a.npz")


def test_a_small_file_cannot_ask_for_too_much_memory():
    def limit_memory():
        resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30))

    scipy.io.savemat("a.mat", {"A": scipy.sparse.eye(9000, format="csc")})
    assert "of memory" in refusal("solve", "a.mat", preexec_fn=limit_memory)

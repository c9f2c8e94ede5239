function [U, L] = als(A, U0, options)
  % Alternating least squares for A(:, :, k) = U * diag(L(k, :)) * V.', as an external solver.
  % A is n-by-n-by-K and U0 is n-by-n. The columns of U are the eigenvectors, and L is K-by-n.
  [n, ~, K] = size(A);
  U = U0;
  V = inv(U0).';
  for sweep = 1:options.sweeps
    L = (khatri_rao(V, U) \ reshape(A, n * n, K)).';
    V = reshape(permute(A, [2 1 3]), n, n * K) / khatri_rao(L, U).';
    U = reshape(A, n, n * K) / khatri_rao(L, V).';
  end
  L = L .* diag(V.' * U).';  % the eigenvalues, if V.' is inv(U) up to scales
  U = U ./ sqrt(sum(abs(U).^2, 1));
end

function C = khatri_rao(X, Y)
  % Column i is kron(X(:, i), Y(:, i)).
  n = size(X, 2);
  C = reshape(reshape(Y, [], 1, n) .* reshape(X, 1, [], n), [], n);
end

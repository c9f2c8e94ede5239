% Serves a MATLAB or Octave function to jointeig run. The protocol is in docs/add-a-solver.md.
% This text is passed to eval, so it defines no function. The pipes are opened anew for each
% message, because the solver may call fclose('all').

READY = 0; RESULT = 1; ERROR = 2;
in_octave = exist('OCTAVE_VERSION', 'builtin') ~= 0;
if in_octave
  crash_dumps_octave_core(false);
end

seconds = 0; loaded = false; kind = READY; payload = uint8([]);
try
  [folder, name] = fileparts(getenv('JOINTEIG_FILE'));
  addpath(folder);
  solver = str2func(name);
  options = jsondecode(getenv('JOINTEIG_OPTIONS'));
  inputs = nargin(name);  % also parses the file, which is then not timed
  extra = {};
  if inputs >= 3 || ~isempty(fieldnames(options))
    extra = {options};
  end
  if inputs >= 0 && inputs < 2 + numel(extra)
    error('%s must take (A, U0), or (A, U0, options) if the config gives options', name);
  end
  loaded = true;
catch failure
  kind = ERROR; payload = unicode2native(failure.message, 'UTF-8');
end

while true
  replies = fopen('/dev/fd/4', 'w');
  fwrite(replies, [kind, numel(payload), seconds], 'double');
  fwrite(replies, payload, 'uint8');
  fclose(replies);
  if ~loaded
    break;
  end

  requests = fopen('/dev/fd/3', 'r');
  header = fread(requests, 3, 'double');
  if numel(header) < 3
    break;
  end
  n = header(1); K = header(2); seed = header(3);
  parts = fread(requests, [2, (K + 1) * n * n], 'double');
  fclose(requests);
  matrices = reshape(complex(parts(1, :), parts(2, :)), n, n, K + 1);
  A = matrices(:, :, 1:K); U0 = matrices(:, :, K + 1);
  if in_octave
    for generator = {@rand, @randn, @rande, @randg, @randp}
      feval(generator{1}, 'state', seed);
    end
  else
    rng(seed);
  end

  try
    started = tic;
    U = solver(A, U0, extra{:});
    seconds = toc(started);
    if ~isnumeric(U) && ~islogical(U)
      error('the function must return the matrix U, not a %s', class(U));
    elseif ~isequal(size(U), [n, n])
      error('wrong shape: U is %s, but must be %s', mat2str(size(U)), mat2str([n, n]));
    end
    entries = reshape(double(full(U)), 1, []);
    kind = RESULT; payload = typecast(reshape([real(entries); imag(entries)], 1, []), 'uint8');
  catch failure
    message = failure.message;
    own = failure.stack(strcmp({failure.stack.name}, name));
    if ~isempty(own)
      message = sprintf('%s (%s.m, line %d)', message, name, own(1).line);
    end
    kind = ERROR; payload = unicode2native(message, 'UTF-8');
  end
  if in_octave
    fflush(stdout);
  end
end

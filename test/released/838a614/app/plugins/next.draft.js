throw new Error('The config ignores this file.');
